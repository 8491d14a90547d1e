// Toward `serveClient`. The server's word holds, in the order that it comes, whatever its stamp.
import { attemptAll } from '../../core/several-errors.js';
import type { OutgoingMessage } from '../link/message-ids.js';
import { isSameData } from '../values/packer.js';
import type { Change, Entry } from './shared-state.js';
import type { Greeting, StateUpdate } from './state-frames.js';
import type { Role, RoleParts } from './state-link.js';

export class ClientRole implements Role {
  /** The classes that stand as the server has said on this connection. */
  private readonly confirmed = new Set<string>();
  /** The server's last word of each class, unless this side has changed it since. */
  private readonly latest = new Map<string, Change>();

  constructor(private readonly parts: RoleParts) {}

  onConnect(): void {
    this.confirmed.clear();
  }

  offer(entry: Entry, outgoing: OutgoingMessage | undefined): boolean {
    if (entry.stamp.served) return false;
    this.confirmed.delete(entry.type);
    this.latest.delete(entry.type);
    this.parts.writer.send('change', entry, outgoing);
    return true;
  }

  /** The server does not get these, but has the last word on them. */
  notice(entry: Entry): void {
    const { link, writer } = this.parts;
    if (entry.source === link.source || this.isForServer(entry)) return;
    if (!link.catalog.takesState(entry.info)) return;
    this.confirmed.delete(entry.type);
    writer.sendCheck(entry);
  }

  receiveGreeting({ kind, turn }: Greeting): void {
    const { state, writer } = this.parts;
    if (kind === 'hello') {
      // Another messenger may have begun to serve the same socket.
      this.onConnect();
      return writer.sendGreeting('welcome');
    }
    attemptAll(state.all(), (entry) => this.reconcile(entry, turn));
  }

  receiveUpdate(update: StateUpdate): void {
    const { state, writer } = this.parts;
    const { unanswered } = writer;
    const { kind, type, info, message, turn } = update;
    const isAnswer = kind === 'answer' || kind === 'noted';
    // While a change of ours is on its way, what comes is older than that.
    if (isAnswer ? unanswered.get(type) !== turn : unanswered.has(type)) return;
    unanswered.delete(type);
    this.confirmed.add(type);
    this.latest.delete(type);
    if (update.isRefused || kind === 'noted' || kind === 'outdated' || kind === 'check') return;
    const own = state.get(type);
    if (!this.hasAlready(update, own)) this.adopt({ type, info, message });
    else if (own !== undefined) state.markServed(own);
  }

  /** For when the server has told all that it has, in answer to a greeting at this turn. */
  private reconcile(entry: Entry, greetedAt: number): void {
    const { link, writer } = this.parts;
    const { type, info, message, stamp } = entry;
    const sentAt = writer.unanswered.get(type);
    if (sentAt !== undefined) {
      // It went before the server was listening.
      if (sentAt > greetedAt) return;
      if (stamp.served || !writer.maySend(entry)) writer.sendCheck(entry);
      else writer.send('change', entry);
    } else if (message !== undefined && !this.confirmed.has(type)) {
      if (this.isForServer(entry)) writer.sendCurrent(entry);
      else if (link.catalog.takesState(info)) this.adopt({ type, info, message: undefined });
    }
  }

  /** Not what this side may only read, nor a server's own word, which a worker may have from long ago. */
  private isForServer({ info, stamp }: Entry): boolean {
    return !stamp.served && this.parts.link.catalog.sendsState(info);
  }

  private hasAlready({ kind, message }: StateUpdate, own: Entry | undefined): boolean {
    const { state } = this.parts;
    if (message === undefined) return own?.message === undefined;
    if (kind === 'change' || own?.message === undefined) return false;
    const isOvertaken = state.newerInFamily(own).some((other) => this.confirmed.has(other.type));
    return !isOvertaken && isSameData(own.message, message);
  }

  /** With a stamp of our own, so that it holds in this side's workers and tabs too. */
  private adopt(change: Change): void {
    const { link, state } = this.parts;
    this.latest.set(change.type, change);
    state.apply(link, change, () => {
      // Middleware may have held it back until a later word, or a change of ours.
      if (this.latest.get(change.type) !== change) return undefined;
      return { ...state.nextStamp(), served: true };
    });
  }
}
