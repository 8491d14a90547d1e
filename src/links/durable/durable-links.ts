// Coordinates the NATS and JetStream links of one messenger, above all while they close.
import { type ClassInfo, type Core, coreOf } from '../../core/extension.js';
import { type Messenger, MessengerError } from '../../core/index.js';
import { overlapOf } from '../link/catalog.js';
import type { OpenLink } from '../link/open-link.js';
import { FollowUps } from './follow-ups.js';
import { OwnSends } from './own-sends.js';

const byCore = new WeakMap<Core, DurableLinks>();

export function durableLinksOf(messenger: Messenger): DurableLinks {
  const core = coreOf(messenger);
  if (!byCore.has(core)) byCore.set(core, new DurableLinks(messenger));
  return byCore.get(core)!;
}

export class DurableLinks {
  readonly followUps = new FollowUps();
  readonly ownSends: OwnSends;
  private readonly open = new Set<OpenLink>();
  /** Closed, but still storing what the handlers of a consuming link send. */
  private readonly lingering = new Set<OpenLink>();

  constructor(private readonly messenger: Messenger) {
    this.ownSends = new OwnSends(messenger);
  }

  /** It throws what `onWarning` throws. */
  warnOfDoubleDelivery(link: OpenLink): void {
    for (const other of this.open) {
      const mayDouble =
        link.isDurable !== other.isDurable ||
        (haveSamePrefix(link, other) && consumerOf(link) !== consumerOf(other));
      const [both] = mayDouble ? overlapOf(incomingOf(link), incomingOf(other)) : [];
      if (both === undefined) continue;
      const text = `This messenger takes in ${both.label} from JetStream and by a second link, so one message may be handled twice. Leave it out of "incoming" on one of them.`;
      return coreOf(this.messenger).warnings.give(new MessengerError('HANDLED_TWICE', text));
    }
  }

  add(link: OpenLink): void {
    this.open.add(link);
    for (const closed of this.lingering) if (storeTheSame(link, closed)) this.stopLingering(closed);
    this.watchOwnSends();
  }

  /** When the link has ended, for whatever reason. */
  remove(link: OpenLink): void {
    this.open.delete(link);
    if (this.consumed.length === 0) this.lingering.forEach((closed) => this.stopLingering(closed));
    this.watchOwnSends();
  }

  /** For a link that the user closed. If it stopped at once, a handler's follow-up would be lost. */
  stopForwardingWhenSafe(link: OpenLink): void {
    const isReplaced = Array.from(this.open).some(
      (other) => other !== link && haveSamePrefix(link, other) && storeTheSame(link, other),
    );
    if (link.isDurable && this.consumed.length > 0 && !isReplaced) this.lingering.add(link);
    else link.forwarding.stop();
  }

  /** Whether a closing link has a running handler, which may still send by another link. */
  get isClosingLinkBusy(): boolean {
    return Array.from(this.open).some((link) => link.isClosing() && link.isBusy);
  }

  /** Waits for the handlers of other closing links. Between durable links, `lingering` does that. */
  async waitForOthers(link: OpenLink): Promise<void> {
    if (outgoingOf(link).length === 0) return;
    const others = Array.from(this.open).filter(
      (other) => other.isClosing() && !(link.isDurable && other.isDurable),
    );
    await Promise.all(others.map((other) => other.drained.promise));
  }

  private get consumed(): ClassInfo[] {
    return Array.from(this.open).flatMap((link) => (link.isDurable ? incomingOf(link) : []));
  }

  private stopLingering(link: OpenLink): void {
    this.lingering.delete(link);
    link.forwarding.stop();
  }

  private watchOwnSends(): void {
    const storing = [...this.open, ...this.lingering].filter((link) => link.isDurable);
    this.ownSends.watch(storing.flatMap((link) => overlapOf(outgoingOf(link), this.consumed)));
  }
}

const consumerOf = (link: OpenLink): string | undefined =>
  link.parts.abilities.durability?.consumer;
const outgoingOf = (link: OpenLink): readonly ClassInfo[] => link.parts.catalog.outgoing;

/** A JetStream link without a consumer receives nothing. */
function incomingOf(link: OpenLink): readonly ClassInfo[] {
  return link.isDurable && consumerOf(link) === undefined ? [] : link.parts.catalog.incoming;
}

function haveSamePrefix(a: OpenLink, b: OpenLink): boolean {
  return a.parts.abilities.subjectPrefix === b.parts.abilities.subjectPrefix;
}

function storeTheSame(a: OpenLink, b: OpenLink): boolean {
  return a.isDurable && b.isDurable && overlapOf(outgoingOf(a), outgoingOf(b)).length > 0;
}
