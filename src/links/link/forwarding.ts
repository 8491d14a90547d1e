// Sends a messenger's outgoing messages over one link, or stores them if the link is durable.
import { markPassive, Receipt } from '../../core/extension.js';
import { type Message, MessengerError, type Subscription } from '../../core/index.js';
import { isFailureToStore } from './abilities.js';
import type { Frame } from './frames.js';
import type { LinkParts } from './link-parts.js';
import type { OutgoingMessage } from './message-ids.js';
import type { OpenLink } from './open-link.js';
import { cameBy } from './sources.js';
import { failTrace } from './trace-context.js';
import type { Envelope } from './transport.js';

export class Forwarding {
  private subscription: Subscription | undefined = undefined;

  constructor(
    private readonly parts: LinkParts,
    private readonly link: OpenLink,
  ) {}

  start(): void {
    const { messenger, catalog } = this.parts;
    if (catalog.outgoing.length === 0) return;
    const types = catalog.outgoing.map((info) => info.type);
    const sendOverLink = (message: Message): unknown => this.forward(message);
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
    const { carries, source, stateLink, hub } = this.parts;
    const wasShared = stateLink?.carried.get(message);
    if (wasShared === false) stateLink!.carried.delete(message);
    if (wasShared !== undefined) return wasShared;
    if (cameBy(message, source)) return false;
    if ((this.isSending || this.mustRefuse) && carries(message)) return true;
    // Each link must call `outgoingFor` once for each send, here or in `forward`.
    hub.messageIds.outgoingFor(message, source);
    return false;
  }

  private forward(message: Message): Receipt | void {
    const { source, stateLink, hub } = this.parts;
    if (stateLink?.carried.delete(message)) return;
    const outgoing = hub.messageIds.outgoingFor(message, source);
    return this.link.isDurable ? this.store(message, outgoing) : this.send(message, outgoing);
  }

  /** A closing link still sends while handlers of the messages that it received are running. */
  get isSending(): boolean {
    if (!this.link.isClosing()) return true;
    return this.parts.durableLinks?.isClosingLinkBusy === true || this.link.isBusy;
  }

  /** Whether a message that comes too late is an error, and not just a local one. */
  private get mustRefuse(): boolean {
    return !this.link.isDismissed && (this.link.isDurable || this.link.isDisconnected);
  }

  private send(message: Message, outgoing: OutgoingMessage): void {
    try {
      if (this.link.isDisconnected) {
        // One error is enough, and without its subscription the link costs nothing.
        this.stop();
        throw linkEnded('so this message and later ones do not cross');
      }
      const { abilities, open, writer } = this.parts;
      const write = (): Frame => writer.message(message, outgoing.id);
      // A wrapper may change the frame, so that other links cannot share it.
      if (!abilities.sharing || this.parts.isWrapped) return void open.send(write() as Envelope);
      const { frame, encoding } = writer.sharedBy(outgoing);
      abilities.sharing.sendShared(frame.get(write), encoding);
    } catch (error) {
      failTrace(this.parts, message, error);
      this.parts.report(error, 'outgoing', message);
    }
  }

  /** A failure goes to a sender that awaits it. Otherwise to `onError` and to `FollowUps`. */
  private store(message: Message, { id }: OutgoingMessage): Receipt {
    const { abilities, open, writer, durableLinks } = this.parts;
    const { followUps, ownSends } = durableLinks!;
    const mayBeFollowUp = followUps.handling > 0;
    let onFailure = (error: unknown): void => {
      if (mayBeFollowUp && isFailureToStore(error)) followUps.noteFailure(error);
      this.parts.report(error, 'outgoing', message);
    };
    let frame: Frame | undefined;
    const ended = new Promise<void>((resolve) => {
      try {
        if (this.link.isDisconnected || !this.isSending)
          throw linkEnded('so this message was not stored');
        frame = writer.message(message, id);
        const wrapper = this.parts.isWrapped ? open : undefined;
        resolve(abilities.durability!.store(frame, message, wrapper));
      } catch (error) {
        // Now, while the span of a plain send is still open.
        failTrace(this.parts, message, error);
        throw error;
      }
    }).catch((error) => onFailure(error));
    if (frame !== undefined) ownSends.noteStored(message, frame, ended);
    const leaveToSender = mayBeFollowUp ? followUps.add(ended) : undefined;
    return new Receipt((rejectSender) => {
      onFailure = rejectSender;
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
