// Shared state between sides that trust each other: the newer stamp wins.
import { type ClassInfo, isInAny } from '../../core/extension.js';
import type { OutgoingMessage } from '../link/message-ids.js';
import { type Entry, isNewer, type Stamp } from './shared-state.js';
import type { Greeting, StateUpdate } from './state-frames.js';
import type { Role, RoleParts } from './state-link.js';

interface Early {
  readonly entries: WeakSet<Entry>;
  readonly forgotten: Set<ClassInfo>;
}

export class PeerRole implements Role {
  private hasSentAll = false;
  /**
   * Local changes from before the link received the other sides' state. If a tab opens and at once
   * calls `retain` or `forget`, that change should win. Undefined after the first `welcome`.
   */
  private early: Early | undefined = { entries: new WeakSet(), forgotten: new Set() };

  constructor(private readonly parts: RoleParts) {}

  onConnect(): void {
    this.hasSentAll = false;
  }

  offer(entry: Entry, outgoing: OutgoingMessage | undefined): boolean {
    if (entry.source === this.parts.link.source) return false;
    if (entry.source === undefined) this.early?.entries.add(entry);
    this.parts.writer.send('change', entry, outgoing);
    return true;
  }

  resend(entry: Entry): void {
    const { writer } = this.parts;
    if (writer.maySend(entry)) writer.send('again', entry);
  }

  noteForgotten(family: ClassInfo): void {
    this.early?.forgotten.add(family);
  }

  /** Either side's `hello` may have come before the other was listening. */
  receiveGreeting({ kind }: Greeting): void {
    const { writer } = this.parts;
    if (kind === 'welcome') this.early = undefined;
    if (kind === 'welcome' && this.hasSentAll) return;
    this.hasSentAll = true;
    writer.sendAll();
    writer.sendGreeting('welcome');
  }

  receiveUpdate(update: StateUpdate): void {
    const { link, state, writer } = this.parts;
    const { kind, type, info, message, stamp } = update;
    state.advanceClock(stamp);
    if (kind === 'outdated') return this.receiveOutdated(update);
    if (update.isRefused || (kind !== 'change' && kind !== 'current')) return;
    const own = state.get(type);
    const stampIfNewer = (): Stamp | undefined => {
      const latest = state.get(type);
      return latest === undefined || isNewer(stamp, latest.stamp) ? stamp : undefined;
    };
    if (own !== undefined && isNewer(own.stamp, stamp)) writer.sendOutdated(own);
    if (stampIfNewer() === undefined) return;
    if (kind === 'current' && this.overrules(update, own)) return;
    state.apply(link, { type, info, message }, stampIfNewer);
  }

  /** Repeats an early local change, so that it is newer than this update. False if there was none. */
  private overrules({ type, info, message }: StateUpdate, own: Entry | undefined): boolean {
    const { link, state } = this.parts;
    if (this.early === undefined || !link.catalog.sendsState(info)) return false;
    if (own !== undefined) {
      if (!this.early.entries.has(own)) return false;
      state.restamp(own);
    } else {
      if (message === undefined || !isInAny(info, [...this.early.forgotten])) return false;
      state.changeLocally({ type, info, message: undefined });
    }
    return true;
  }

  /** On a one-way link the newer state never arrives, so a restarted writer would always lose. */
  private receiveOutdated({ type, stamp, isRefused, isWithheld }: StateUpdate): void {
    const { state, writer } = this.parts;
    const own = state.get(type);
    if (own === undefined || !(isRefused || isWithheld) || !writer.maySend(own)) return;
    if (isNewer(stamp, own.stamp)) state.restamp(own);
  }
}
