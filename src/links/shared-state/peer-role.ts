// Between sides that trust each other: the newer stamp wins.
import { type ClassInfo, isInAny } from '../../core/extension.js';
import type { Departure } from '../link/trips.js';
import { type Entry, isNewer, type Stamp } from './shared-state.js';
import type { Role, RoleParts } from './state-link.js';
import type { Greeting, News } from './words.js';

interface Early {
  readonly entries: WeakSet<Entry>;
  readonly forgotten: Set<ClassInfo>;
}

export class PeerRole implements Role {
  private hasToldAll = false;
  /**
   * What was done here before the link had heard what the others have. A tab that opens, and retains
   * or forgets at once, means that to hold. Undefined from the first `welcome`.
   */
  private early: Early | undefined = { entries: new WeakSet(), forgotten: new Set() };

  constructor(private readonly parts: RoleParts) {}

  meet(): void {
    this.hasToldAll = false;
  }

  offer(entry: Entry, departure: Departure | undefined): boolean {
    if (entry.source === this.parts.link.source) return false;
    if (entry.source === undefined) this.early?.entries.add(entry);
    this.parts.teller.tell('change', entry, departure);
    return true;
  }

  repeat(entry: Entry): void {
    const { teller } = this.parts;
    if (teller.mayTell(entry)) teller.tell('again', entry);
  }

  noteForgotten(family: ClassInfo): void {
    this.early?.forgotten.add(family);
  }

  /** Either side's `hello` may have come before the other was listening. */
  takeGreeting({ kind }: Greeting): void {
    const { teller } = this.parts;
    if (kind === 'welcome') this.early = undefined;
    if (kind === 'welcome' && this.hasToldAll) return;
    this.hasToldAll = true;
    teller.tellAll();
    teller.greet('welcome');
  }

  takeNews(news: News): void {
    const { link, state, teller } = this.parts;
    const { kind, type, info, message, stamp } = news;
    state.see(stamp);
    if (kind === 'outdated') return this.takeOutdated(news);
    if (news.isRefused || (kind !== 'change' && kind !== 'current')) return;
    const own = state.get(type);
    const stampIfNewer = (): Stamp | undefined => {
      const latest = state.get(type);
      return latest === undefined || isNewer(stamp, latest.stamp) ? stamp : undefined;
    };
    if (own !== undefined && isNewer(own.stamp, stamp)) teller.tellOutdated(own);
    if (stampIfNewer() === undefined) return;
    if (kind === 'current' && this.overrules(news, own)) return;
    state.take(link, { type, info, message }, stampIfNewer);
  }

  /** Does again what was done early, so that it is newer than this. Says whether there was any. */
  private overrules({ type, info, message }: News, own: Entry | undefined): boolean {
    const { link, state } = this.parts;
    if (this.early === undefined || !link.catalog.sendsState(info)) return false;
    if (own !== undefined) {
      if (!this.early.entries.has(own)) return false;
      state.restamp(own);
    } else {
      if (message === undefined || !isInAny(info, [...this.early.forgotten])) return false;
      state.makeHere({ type, info, message: undefined });
    }
    return true;
  }

  /** Where state goes one way, the newer one never comes, and a writer that restarts would never be heard. */
  private takeOutdated({ type, stamp, isRefused, isWithheld }: News): void {
    const { state, teller } = this.parts;
    const own = state.get(type);
    if (own === undefined || !(isRefused || isWithheld) || !teller.mayTell(own)) return;
    if (isNewer(stamp, own.stamp)) state.restamp(own);
  }
}
