// One open bridge: its messages in both directions, and its life from `ready` to `closed`.
import { type Message, MessengerError, type Subscription } from '../index.js';
import { Deferred, endsWithin } from './waiting.js';
import { type ClassInfo, Receipt } from '../seam.js';
import { Answering } from './answering.js';
import { Asking } from './asking.js';
import { type Arrival, arrivalOf, instantiate, kindOf, readFrame } from './envelope.js';
import { FrameWriter } from './frame-writer.js';
import type { Hub } from './hub.js';
import type { LinkParts } from './link-parts.js';
import { takeStored } from './stored.js';
import {
  CLOSE_TIMEOUT,
  type Envelope,
  type Format,
  type Frame,
  type OpenTransport,
  type Transport,
  type TransportHost,
} from './transport.js';
import { cameBy } from './trips.js';

const VERSION_1: Format = { isJson: false, hasStandIns: false, hasStackTraces: false };

export class OpenLink {
  readonly ready = new Deferred();
  readonly closed = new Deferred();
  private readonly open: OpenTransport;
  private readonly writer: FrameWriter;
  private readonly asking: Asking;
  private readonly answering: Answering;
  private forwarding: Subscription | undefined = undefined;
  private closing: Promise<void> | undefined = undefined;
  /** Whether it ended by the other side's doing, and the user may not know. */
  private isCutOff = false;
  private deliveriesInProgress = 0;

  constructor(
    private readonly parts: LinkParts,
    private readonly hub: Hub,
    transport: Transport,
  ) {
    this.answering = new Answering(parts);
    this.asking = new Asking(parts, () => ({
      writer: this.writer,
      ask: (frame) => this.open.ask!(frame),
    }));
    this.open = transport.open(this.host());
    this.writer = new FrameWriter(parts, this.open.format ?? VERSION_1);
    try {
      this.startForwarding();
    } catch (error) {
      // An `onWarning` has thrown, so the caller gets no link to close.
      this.abandon().catch((failure) => parts.report(failure, 'outgoing'));
      throw error;
    }
    hub.askers.add(this.asking);
    hub.trips.linkCount++;
    parts.dispatcher.disposers.add(this.closeAndReport);

    Promise.resolve(this.open.ready).then(() => this.ready.resolve(), this.ready.reject);
    this.ready.promise.catch((error) => {
      if (this.closing === undefined || this.isCutOff) this.reportIncoming(error);
    });
  }

  readonly close = (): Promise<void> => {
    if (this.isCutOff) this.forwarding?.unsubscribe();
    return (this.closing ??= this.shutDown());
  };

  private async abandon(): Promise<void> {
    this.closing = Promise.resolve();
    Promise.resolve(this.open.ready).catch(() => {});
    try {
      await this.open.close();
    } finally {
      await this.open.release?.();
    }
  }

  private host(): TransportHost {
    const { catalog, report } = this.parts;
    const pathsOf = (classes: readonly ClassInfo[]): string[] =>
      classes.map((info) => catalog.pathOf(info));
    return {
      incoming: pathsOf(catalog.incoming),
      outgoing: pathsOf(catalog.outgoing),
      receive: (data) => this.receive(data),
      fail: this.reportIncoming,
      link: {
        asks: pathsOf(catalog.asks),
        answers: pathsOf(catalog.answers),
        serve: (data, replier) => this.answering.serve(data, replier),
        takeStored: (data, prepare) => {
          this.deliveriesInProgress++;
          return takeStored(this.parts, data, prepare).finally(() => this.deliveriesInProgress--);
        },
        failCalls: (error, isAffected) => {
          if (!this.asking.failCalls(error, isAffected)) report(error, 'outgoing');
        },
        failOutgoing: (error) => report(error, 'outgoing'),
        end: () => {
          this.isCutOff ||= this.closing === undefined;
          this.closeAndReport();
        },
      },
    };
  }

  private receive(data: unknown): void {
    const { catalog, inbox, maxBytes, trips } = this.parts;
    try {
      const frame = readFrame(data);
      if (frame === undefined || kindOf(frame) === 'request') return;
      if (kindOf(frame) !== 'message') return this.asking.receive(frame);
      const info = catalog.classFor(frame.type, catalog.incoming);
      if (info === undefined) return;
      const arrival = arrivalOf(frame, info, maxBytes);
      if (trips.isNew(frame))
        inbox.add(arrival, (checked) => this.deliver(checked, frame), this.reportIncoming);
    } catch (error) {
      this.reportIncoming(error);
    }
  }

  private deliver(arrival: Arrival, frame: Frame): void {
    const { messenger, dispatcher, trips, report } = this.parts;
    const message = instantiate(arrival);
    trips.noteArrival(message, frame, this.parts);
    this.deliveriesInProgress++;
    try {
      if (!dispatcher.isDisposed) messenger.send(message);
    } catch (error) {
      report(error, 'incoming', message);
    }
    this.deliveriesInProgress--;
  }

  private startForwarding(): void {
    const { messenger, catalog } = this.parts;
    if (catalog.outgoing.length === 0) return;
    const types = catalog.outgoing.map((info) => info.type);
    const isDurable = this.open.store !== undefined;
    const sendOut = (message: Message): unknown =>
      isDurable ? this.store(message) : this.sendOut(message);
    this.forwarding = messenger.on(types, sendOut, {
      // First, so that a message leaves before any that its handlers send.
      priority: Infinity,
      filter: (message) => !cameBy(message, this.parts) && (isDurable || this.isSending),
    });
  }

  /** While it closes, only what answers the last arrivals goes out. */
  private get isSending(): boolean {
    if (this.closing === undefined || this.isCutOff) return true;
    return this.deliveriesInProgress > 0 || this.answering.jobs.count > 0;
  }

  private sendOut(message: Message): void {
    const { report } = this.parts;
    try {
      if (this.isCutOff) {
        // Once is enough to tell, and after that the link costs nothing.
        this.forwarding!.unsubscribe();
        throw linkEnded('so this message and later ones do not cross');
      }
      this.open.send(this.frameOf(message) as Envelope);
    } catch (error) {
      report(error, 'outgoing', message);
    }
  }

  /** Unlike `sendOut`, it refuses every message that comes too late, since each sender counts on it. */
  private store(message: Message): Receipt {
    const stored = new Promise<void>((resolve) => {
      if (this.isCutOff || !this.isSending) throw linkEnded('so this message was not stored');
      resolve(this.open.store!(this.frameOf(message)));
    });
    let onFailure = (error: unknown): void => this.parts.report(error, 'outgoing', message);
    const ended = stored.catch((error) => onFailure(error));
    return new Receipt((tellSender) => {
      onFailure = tellSender;
      return ended;
    });
  }

  private frameOf(message: Message): Frame {
    return this.writer.message(message, this.parts.trips.tripOf(message, this.parts));
  }

  private async shutDown(): Promise<void> {
    const { dispatcher, inbox } = this.parts;
    this.hub.askers.delete(this.asking);
    this.asking.failCalls(linkEnded('so no reply will come'), () => true);
    const left = (): number => inbox.waiting + this.answering.jobs.count;
    let isDone = true;
    try {
      isDone = await endsWithin(CLOSE_TIMEOUT, inbox.idle, left);
      await this.open.close();
    } finally {
      const work = inbox.idle.then(() => this.answering.jobs.idle);
      isDone &&= await endsWithin(CLOSE_TIMEOUT, work, left);
      this.answering.abandon(linkEnded('on the answering side, before the responder did'));
      this.hub.trips.linkCount--;
      dispatcher.disposers.delete(this.closeAndReport);
      this.ready.reject(linkEnded('before it was ready'));
      await Promise.resolve(this.open.release?.()).finally(() => {
        if (!this.isCutOff) this.forwarding?.unsubscribe();
        this.closed.resolve();
      });
    }
    if (!isDone) {
      throw new MessengerError(
        'TIMEOUT',
        `The link closed after waiting ${CLOSE_TIMEOUT} ms for a schema or a responder. Let them end before you close it.`,
      );
    }
  }

  /** For an end that the user did not call for, and so does not await. */
  private readonly closeAndReport = (): void => {
    if (this.closing !== undefined) return;
    this.closing = this.shutDown();
    this.closing.catch((error) => this.parts.report(error, 'outgoing'));
  };

  private readonly reportIncoming = (error: unknown): void => this.parts.report(error, 'incoming');
}

function linkEnded(consequence: string): MessengerError {
  return new MessengerError(
    'BRIDGE_CLOSED',
    `The link has ended, ${consequence}. Watch link.closed, and bridge again.`,
  );
}
