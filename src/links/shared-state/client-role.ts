// Shared state at a client of `serveClient`. The server's updates win, in their order of arrival.
import { attemptAll } from '../../core/several-errors.js';
import type { OutgoingMessage } from '../link/message-ids.js';
import { isSameData } from '../values/packer.js';
import type { Change, Entry } from './shared-state.js';
import type { Greeting, StateUpdate } from './state-frames.js';
import type { Role, RoleParts } from './state-link.js';

export class ClientRole implements Role {
  /** The classes whose state the server has confirmed on this connection. */
  private readonly confirmed = new Set<string>();
  /** The server's last update of each class, unless this side has changed the class since. */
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

  /** For a change that is not sent to the server: asks for the server's state, which wins. */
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
    // Until the server answers our change, its updates are older than that change.
    if (isAnswer ? unanswered.get(type) !== turn : unanswered.has(type)) return;
    unanswered.delete(type);
    this.confirmed.add(type);
    this.latest.delete(type);
    if (update.isRefused || kind === 'noted' || kind === 'outdated' || kind === 'check') return;
    const own = state.get(type);
    if (!this.hasAlready(update, own)) this.adopt({ type, info, message });
    else if (own !== undefined) state.markServed(own);
  }

  /** Runs when the server has sent all its state, in answer to the greeting of turn `greetedAt`. */
  private reconcile(entry: Entry, greetedAt: number): void {
    const { link, writer } = this.parts;
    const { type, info, message, stamp } = entry;
    const sentAt = writer.unanswered.get(type);
    if (sentAt !== undefined) {
      // A frame from before that greeting was sent before the server was listening.
      if (sentAt > greetedAt) return;
      if (stamp.served || !writer.maySend(entry)) writer.sendCheck(entry);
      else writer.send('change', entry);
    } else if (message !== undefined && !this.confirmed.has(type)) {
      if (this.isForServer(entry)) writer.sendCurrent(entry);
      else if (link.catalog.takesState(info)) this.adopt({ type, info, message: undefined });
    }
  }

  /** Not read-only state, nor state that came from a server: a worker may have a stale copy of that. */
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

  /** Gives the change a new local stamp, so that it also wins in this side's workers and tabs. */
  private adopt(change: Change): void {
    const { link, state } = this.parts;
    this.latest.set(change.type, change);
    state.apply(link, change, () => {
      // Middleware may have delayed the change until after a later update, or a local change.
      if (this.latest.get(change.type) !== change) return undefined;
      return { ...state.nextStamp(), served: true };
    });
  }
}
