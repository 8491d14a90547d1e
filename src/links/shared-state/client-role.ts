// Toward `serveClient`. The server's word holds, in the order that it comes, whatever its stamp.
import { attemptAll } from '../../core/several-errors.js';
import type { Departure } from '../link/trips.js';
import { isSameData } from '../values/packer.js';
import type { Change, Entry } from './shared-state.js';
import type { Role, RoleParts } from './state-link.js';
import type { Greeting, News } from './words.js';

export class ClientRole implements Role {
  /** The classes that stand as the server has said on this connection. */
  private readonly told = new Set<string>();
  /** The server's last word of each class, unless this side has changed it since. */
  private readonly latest = new Map<string, Change>();

  constructor(private readonly parts: RoleParts) {}

  meet(): void {
    this.told.clear();
  }

  offer(entry: Entry, departure: Departure | undefined): boolean {
    if (entry.stamp.served) return false;
    this.told.delete(entry.type);
    this.latest.delete(entry.type);
    this.parts.teller.tell('change', entry, departure);
    return true;
  }

  /** The server does not get these, but has the last word on them. */
  notice(entry: Entry): void {
    const { link, teller } = this.parts;
    if (entry.source === link.source || this.isForServer(entry)) return;
    if (!link.catalog.takesState(entry.info)) return;
    this.told.delete(entry.type);
    teller.check(entry);
  }

  takeGreeting({ kind, turn }: Greeting): void {
    const { state, teller } = this.parts;
    if (kind === 'hello') {
      // Another messenger may have begun to serve the same socket.
      this.meet();
      return teller.greet('welcome');
    }
    attemptAll(state.all(), (entry) => this.settle(entry, turn));
  }

  takeNews(news: News): void {
    const { state, teller } = this.parts;
    const { unanswered } = teller;
    const { kind, type, info, message, turn } = news;
    const isAnswer = kind === 'answer' || kind === 'noted';
    // While a change of ours is on its way, what comes is older than that.
    if (isAnswer ? unanswered.get(type) !== turn : unanswered.has(type)) return;
    unanswered.delete(type);
    this.told.add(type);
    this.latest.delete(type);
    if (news.isRefused || kind === 'noted' || kind === 'outdated' || kind === 'check') return;
    const own = state.get(type);
    if (!this.hasAlready(news, own)) this.adopt({ type, info, message });
    else if (own !== undefined) state.markServed(own);
  }

  /** For when the server has told all that it has, in answer to a greeting at this turn. */
  private settle(entry: Entry, greetedAt: number): void {
    const { link, teller } = this.parts;
    const { type, info, message, stamp } = entry;
    const sentAt = teller.unanswered.get(type);
    if (sentAt !== undefined) {
      // It went before the server was listening.
      if (sentAt > greetedAt) return;
      if (stamp.served || !teller.mayTell(entry)) teller.check(entry);
      else teller.tell('change', entry);
    } else if (message !== undefined && !this.told.has(type)) {
      if (this.isForServer(entry)) teller.tellCurrent(entry);
      else if (link.catalog.takesState(info)) this.adopt({ type, info, message: undefined });
    }
  }

  /** Not what this side may only read, nor a server's own word, which a worker may have from long ago. */
  private isForServer({ info, stamp }: Entry): boolean {
    return !stamp.served && this.parts.link.catalog.sendsState(info);
  }

  private hasAlready({ kind, message }: News, own: Entry | undefined): boolean {
    const { state } = this.parts;
    if (message === undefined) return own?.message === undefined;
    if (kind === 'change' || own?.message === undefined) return false;
    const isOvertaken = state.newerRelativesOf(own).some((other) => this.told.has(other.type));
    return !isOvertaken && isSameData(own.message, message);
  }

  /** With a stamp of our own, so that it holds in this side's workers and tabs too. */
  private adopt(change: Change): void {
    const { link, state } = this.parts;
    this.latest.set(change.type, change);
    state.take(link, change, () => {
      // Middleware may have held it back until a later word, or a change of ours.
      if (this.latest.get(change.type) !== change) return undefined;
      return { ...state.nextStamp(), served: true };
    });
  }
}
