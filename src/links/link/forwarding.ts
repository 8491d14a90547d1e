// The messages that one link sends out, and when it stops doing so.
import { markPassive, Receipt } from '../../core/extension.js';
import { type Message, MessengerError, type Subscription } from '../../core/index.js';
import type { StateLink } from '../shared-state/state-link.js';
import type { FrameWriter } from './frame-writer.js';
import type { LinkParts } from './link-parts.js';
import { cameBy } from './sources.js';
import { failTrace } from './trace-context.js';
import { type Envelope, type Frame, isFailureToStore, type OpenTransport } from './transport.js';
import type { Departure } from './trips.js';

/** Where a link is in its life. */
export interface LinkState {
  isClosing(): boolean;
  /** Whether it ended by the other side's doing, and the user may not know. */
  readonly isCutOff: boolean;
  /** Whether it has ended, and its user has closed it. */
  readonly isDismissed: boolean;
  /** Whether a handler or a responder is at work on something that came by it. */
  readonly isBusy: boolean;
}

export class Forwarding {
  private subscription: Subscription | undefined = undefined;
  /** From the filter to the handler, which is called next. Undefined if the message has gone as state. */
  private departure: Departure | undefined = undefined;

  constructor(
    private readonly parts: LinkParts,
    private readonly state: LinkState,
    private readonly open: OpenTransport,
    private readonly writer: FrameWriter,
    private readonly shared: StateLink | undefined,
  ) {}

  start(): void {
    const { messenger, catalog } = this.parts;
    if (catalog.outgoing.length === 0) return;
    const types = catalog.outgoing.map((info) => info.type);
    const sendOverLink = (message: Message): unknown => {
      const { departure } = this;
      this.departure = undefined;
      if (departure === undefined) return undefined;
      return this.isDurable ? this.store(message, departure) : this.send(message, departure);
    };
    this.subscription = messenger.on(types, markPassive(sendOverLink), {
      // First, so that a message leaves before any that its handlers send.
      priority: Infinity,
      filter: (message) => this.takes(message),
    });
  }

  stop(): void {
    this.subscription?.unsubscribe();
  }

  private takes(message: Message): boolean {
    const { carries, source, trips } = this.parts;
    const wasShared = this.shared?.takeVerdict(message);
    if (wasShared !== undefined) return wasShared;
    if (cameBy(message, source)) return false;
    const departure = trips.departureOf(message, source);
    if (!(this.isSending || this.mustRefuse) || !carries(message)) return false;
    this.departure = departure;
    return true;
  }

  private get isDurable(): boolean {
    return this.open.store !== undefined;
  }

  /** Once it closes, only what answers the last arrivals goes out. */
  get isSending(): boolean {
    if (!this.state.isClosing()) return true;
    const { durable } = this.parts;
    if (this.open.place !== undefined && durable.isClosingLinkBusy) return true;
    return this.isDurable ? durable.followUps.handling > 0 : this.state.isBusy;
  }

  /** Whether a message that comes too late is an error, and not just a local one. */
  private get mustRefuse(): boolean {
    return !this.state.isDismissed && (this.isDurable || this.state.isCutOff);
  }

  private send(message: Message, departure: Departure): void {
    try {
      if (this.state.isCutOff) {
        // Once is enough to tell, and after that the link costs nothing.
        this.stop();
        throw linkEnded('so this message and later ones do not cross');
      }
      const { open, writer } = this;
      const write = (): Frame => writer.message(message, departure.trip);
      if (open.sendShared === undefined) return void open.send(write() as Envelope);
      const { frame, encoding } = writer.sharedBy(departure);
      open.sendShared(frame.get(write), encoding);
    } catch (error) {
      failTrace(this.parts, message, error);
      this.parts.report(error, 'outgoing', message);
    }
  }

  /** A failure goes to a sender that waits, and otherwise to `onError` and the messages being handled. */
  private store(message: Message, { trip }: Departure): Receipt {
    const { followUps, ownSends } = this.parts.durable;
    const mayBeFollowUp = followUps.handling > 0;
    let onFailure = (error: unknown): void => {
      if (mayBeFollowUp && isFailureToStore(error)) followUps.noteFailure(error);
      this.parts.report(error, 'outgoing', message);
    };
    let frame: Frame | undefined;
    const ended = new Promise<void>((resolve) => {
      try {
        if (this.state.isCutOff || !this.isSending)
          throw linkEnded('so this message was not stored');
        frame = this.writer.message(message, trip);
        resolve(this.open.store!(frame, message));
      } catch (error) {
        // Now, while the span of a plain send is still open.
        failTrace(this.parts, message, error);
        throw error;
      }
    }).catch((error) => onFailure(error));
    if (frame !== undefined) ownSends.noteStored(message, frame, ended);
    const leaveToSender = mayBeFollowUp ? followUps.add(ended) : undefined;
    return new Receipt((tellSender) => {
      onFailure = tellSender;
      leaveToSender?.();
      return ended;
    });
  }
}

export function linkEnded(consequence: string): MessengerError {
  return new MessengerError(
    'BRIDGE_CLOSED',
    `The link has ended, ${consequence}. Watch link.closed, and bridge again.`,
  );
}
