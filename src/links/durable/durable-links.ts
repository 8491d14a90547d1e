// What the NATS and JetStream links of one messenger have to know about each other.
import { type ClassInfo, coreOf } from '../../core/extension.js';
import { type Messenger, MessengerError } from '../../core/index.js';
import { overlapOf } from '../link/catalog.js';
import { FollowUps } from './follow-ups.js';
import { OwnSends } from './own-sends.js';

/** One of those links. */
export interface Placed {
  /** Its subjects' prefix. */
  readonly place: string;
  readonly isDurable: boolean;
  readonly consumer: string | undefined;
  readonly incoming: readonly ClassInfo[];
  readonly outgoing: readonly ClassInfo[];
  /** Resolves when it has stopped receiving, and its handlers have ended or were given up. */
  readonly quiet: Promise<void>;
  isClosing(): boolean;
  /** Whether a handler or a responder is at work on something that came by it. */
  isBusy(): boolean;
  stopForwarding(): void;
}

export class DurableLinks {
  readonly followUps = new FollowUps();
  readonly ownSends: OwnSends;
  private readonly open = new Set<Placed>();
  /** Closed, but still storing what the handlers of a consuming link send. */
  private readonly lingering = new Set<Placed>();

  constructor(private readonly messenger: Messenger) {
    this.ownSends = new OwnSends(messenger);
  }

  /** It throws what `onWarning` throws. */
  warnOfDoubleDelivery(link: Placed): void {
    for (const other of this.open) {
      const mayDouble =
        link.isDurable !== other.isDurable ||
        (link.place === other.place && link.consumer !== other.consumer);
      const [both] = mayDouble ? overlapOf(link.incoming, other.incoming) : [];
      if (both === undefined) continue;
      const text = `This messenger takes in ${both.label} from JetStream and by a second link, so one message may be handled twice. Leave it out of "incoming" on one of them.`;
      return coreOf(this.messenger).warnings.give(new MessengerError('HANDLED_TWICE', text));
    }
  }

  add(link: Placed): void {
    this.open.add(link);
    for (const closed of this.lingering) if (storeTheSame(link, closed)) this.letGo(closed);
    this.watchOwnSends();
  }

  /** When the link has ended, for whatever reason. */
  remove(link: Placed): void {
    this.open.delete(link);
    if (this.consumed.length === 0) this.lingering.forEach((closed) => this.letGo(closed));
    this.watchOwnSends();
  }

  /** When its user has closed it. Were it to stop at once, a follow-up would be local, and lost. */
  stopForwardingWhenSafe(link: Placed): void {
    const isReplaced = Array.from(this.open).some(
      (other) => other !== link && other.place === link.place && storeTheSame(link, other),
    );
    if (link.isDurable && this.consumed.length > 0 && !isReplaced) this.lingering.add(link);
    else link.stopForwarding();
  }

  /** Whether a link that is closing has a handler at work, which may yet send by another. */
  get isClosingLinkBusy(): boolean {
    return Array.from(this.open).some((link) => link.isClosing() && link.isBusy());
  }

  /** Waits for the handlers of those that close with it. Between durable links, lingering does that. */
  async waitForOthers(link: Placed): Promise<void> {
    if (link.outgoing.length === 0) return;
    const others = Array.from(this.open).filter(
      (other) => other.isClosing() && !(link.isDurable && other.isDurable),
    );
    await Promise.all(others.map((other) => other.quiet));
  }

  private get consumed(): ClassInfo[] {
    return Array.from(this.open).flatMap((link) => (link.isDurable ? link.incoming : []));
  }

  private letGo(link: Placed): void {
    this.lingering.delete(link);
    link.stopForwarding();
  }

  private watchOwnSends(): void {
    const storing = [...this.open, ...this.lingering].filter((link) => link.isDurable);
    this.ownSends.watch(storing.flatMap((link) => overlapOf(link.outgoing, this.consumed)));
  }
}

function storeTheSame(a: Placed, b: Placed): boolean {
  return a.isDurable && b.isDurable && overlapOf(a.outgoing, b.outgoing).length > 0;
}
