// One open bridge: its parts, and its life from `ready` to `closed`.
import { type ClassInfo, onDispose } from '../../core/extension.js';
import { MessengerError } from '../../core/index.js';
import type { RunningHandlers } from '../../extras/running-handlers.js';
import { Deferred, endsWithin } from '../../extras/waiting.js';
import type { Placed } from '../durable/durable-links.js';
import { takeStored } from '../durable/stored.js';
import { Answering } from '../requests/answering.js';
import { Asking } from '../requests/asking.js';
import { StateLink } from '../shared-state/state-link.js';
import { Forwarding, linkEnded, type LinkState } from './forwarding.js';
import { FrameWriter } from './frame-writer.js';
import type { Hub } from './hub.js';
import type { LinkParts } from './link-parts.js';
import { Receiving } from './receiving.js';
import {
  CLOSE_TIMEOUT,
  type Format,
  type OpenTransport,
  type Transport,
  type TransportHost,
} from './transport.js';

const VERSION_1: Format = { isJson: false, hasStandIns: false, hasStackTraces: false };

export class OpenLink implements LinkState {
  readonly ready = new Deferred();
  readonly closed = new Deferred();
  isCutOff = false;
  isDismissed = false;
  private readonly open: OpenTransport;
  private readonly writer: FrameWriter;
  private readonly asking: Asking;
  private readonly answering: Answering;
  private readonly shared: StateLink | undefined;
  private readonly receiving: Receiving;
  private readonly quiet = new Deferred();
  private readonly placed: Placed | undefined;
  private readonly forwarding: Forwarding;
  private readonly cancelOnDispose: () => void;
  private closing: Promise<void> | undefined = undefined;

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
    this.receiving = new Receiving(parts, this.asking);
    this.open = transport.open(this.host());
    this.writer = new FrameWriter(parts, this.open.format ?? VERSION_1);
    parts.stranger = this.open.stranger;
    if (parts.catalog.retained.length > 0)
      this.shared = new StateLink(parts, this.open, this.writer, () => this.forwarding.isSending);
    this.receiving.shared = this.shared;
    this.receiving.waitsForHandlers = this.open.waitsForHandlers === true;
    this.forwarding = new Forwarding(parts, this, this.open, this.writer, this.shared);
    this.placed = this.describePlace();
    try {
      if (this.placed) parts.durable.warnOfDoubleDelivery(this.placed);
      this.forwarding.start();
    } catch (error) {
      // An `onWarning` has thrown, so the caller gets no link to close.
      this.abandon().catch((failure) => parts.report(failure, 'outgoing'));
      throw error;
    }
    if (this.placed) parts.durable.add(this.placed);
    if (parts.catalog.asks.length > 0) hub.askers.add(this.asking);
    hub.trips.linkCount++;
    this.cancelOnDispose = onDispose(parts.messenger, this.closeAndReport);
    this.shared?.start();

    Promise.resolve(this.open.ready).then(() => this.ready.resolve(), this.ready.reject);
    this.ready.promise.catch((error) => {
      if (this.closing === undefined || this.isCutOff) this.reportIncoming(error);
    });
  }

  readonly close = (): Promise<void> => {
    if (this.isCutOff) this.dismiss();
    return (this.closing ??= this.shutDown());
  };

  readonly isClosing = (): boolean => this.closing !== undefined;

  get isBusy(): boolean {
    const { receiving, answering } = this;
    return receiving.deliveriesInProgress + answering.jobs.count + receiving.handlers.all.size > 0;
  }

  private describePlace(): Placed | undefined {
    const { place, store, consumer } = this.open;
    const { incoming, outgoing } = this.parts.catalog;
    if (place === undefined) return undefined;
    const isDurable = store !== undefined;
    return {
      place,
      isDurable,
      consumer,
      incoming: isDurable && consumer === undefined ? [] : incoming,
      outgoing,
      quiet: this.quiet.promise,
      isClosing: this.isClosing,
      isBusy: () => (isDurable ? this.parts.durable.followUps.handling > 0 : this.isBusy),
      stopForwarding: () => this.forwarding.stop(),
    };
  }

  /** From now on a send is a local one. */
  private dismiss(): void {
    this.isDismissed = true;
    this.shared?.stop();
    if (this.placed) this.parts.durable.stopForwardingWhenSafe(this.placed);
    else this.forwarding.stop();
  }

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
    const { catalog, core, report } = this.parts;
    const pathsOf = (classes: readonly ClassInfo[]): string[] =>
      classes.map((info) => catalog.pathOf(info));
    return {
      incoming: pathsOf(catalog.incoming),
      outgoing: pathsOf(catalog.outgoing),
      receive: (data) => this.receiving.receive(data),
      fail: this.reportIncoming,
      link: {
        asks: pathsOf(catalog.asks),
        answers: pathsOf(catalog.answers),
        listed: pathsOf(catalog.takenIn),
        mindsState: catalog.mindsState,
        wantsIncoming: catalog.wantsIncoming,
        serve: (data, replier) => this.answering.serve(data, replier),
        takeStored: (data, prepare) => takeStored(this.parts, data, prepare),
        failCalls: (error, isAffected) => {
          if (!this.asking.failCalls(error, isAffected)) report(error, 'outgoing');
        },
        failOutgoing: (error) => report(error, 'outgoing'),
        isClosing: this.isClosing,
        warn(warning) {
          try {
            core.warnings.give(warning);
          } catch (thrown) {
            report(thrown, 'incoming');
          }
        },
        connected: () => this.shared?.meet(),
        end: () => this.end(),
      },
    };
  }

  /** That a served client leaves is no news, and nobody closes its link afterwards. */
  private end(): void {
    if (this.parts.stranger) this.answering.abandon(linkEnded('since the client has gone'));
    else this.isCutOff ||= this.closing === undefined;
    this.closeAndReport();
  }

  private async shutDown(): Promise<void> {
    const { inbox } = this.parts;
    const { handlers } = this.receiving;
    // A handler that closes the link may be waiting for that.
    handlers.ignoreCallers();
    this.hub.askers.delete(this.asking);
    this.asking.failCalls(linkEnded('so no reply will come'), () => true);
    const left = (): number => inbox.waiting + this.answering.jobs.count;
    let isDone = true;
    try {
      // Another messenger may serve the same client from now on, so only replies still go.
      if (this.parts.stranger) this.dismiss();
      else isDone = await endsWithin(CLOSE_TIMEOUT, inbox.idle, left);
      await this.open.close();
    } finally {
      const work = inbox.idle.then(() => this.answering.jobs.idle);
      isDone &&= await endsWithin(CLOSE_TIMEOUT, work, left);
      if (handlers.all.size > 0) await this.waitFor(handlers);
      this.answering.abandon(linkEnded('on the answering side, before the responder did'));
      this.quiet.resolve();
      if (this.placed) await this.parts.durable.waitForOthers(this.placed);
      this.shared?.stop();
      this.hub.trips.linkCount--;
      this.cancelOnDispose();
      this.ready.reject(linkEnded('before it was ready'));
      await Promise.resolve(this.open.release?.()).finally(() => {
        if (this.placed) this.parts.durable.remove(this.placed);
        if (!this.isCutOff) this.dismiss();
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

  /** Giving up is no failure of `close`, since the handler may be the one that awaits it. */
  private async waitFor(handlers: RunningHandlers): Promise<void> {
    if (await endsWithin(CLOSE_TIMEOUT, handlers.idle, () => handlers.all.size)) return;
    const text = `The link closed after waiting ${CLOSE_TIMEOUT} ms for a handler, whose later sends do not cross. Let it end before you close the link.`;
    this.reportIncoming(new MessengerError('TIMEOUT', text));
  }

  /** For an end that the user did not call for, and so does not await. */
  private readonly closeAndReport = (): void => {
    if (this.closing !== undefined) return;
    this.closing = this.shutDown();
    this.closing.catch((error) => this.parts.report(error, 'outgoing'));
  };

  private readonly reportIncoming = (error: unknown): void => this.parts.report(error, 'incoming');
}
