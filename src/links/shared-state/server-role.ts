// Toward a served client. Its stamps order nothing, and each of its changes gets an answer.
import type { Departure } from '../link/trips.js';
import type { Change, Entry, Stamp } from './shared-state.js';
import type { Role, RoleParts } from './state-link.js';
import type { Greeting, News } from './words.js';

/** How long middleware may hold a change back before the client is told that it was not made. */
const PATIENCE = 250;

export class ServerRole implements Role {
  private hasToldAll = false;
  /** The client's last change to each class, until it is answered. */
  private readonly unanswered = new Map<string, News>();
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(private readonly parts: RoleParts) {}

  offer(entry: Entry, departure: Departure | undefined): boolean {
    // Otherwise the answer will bring it.
    if (!this.unanswered.has(entry.type)) this.parts.teller.tell('change', entry, departure);
    return entry.source !== this.parts.link.source;
  }

  repeat(entry: Entry): void {
    this.parts.teller.tellCurrent(entry);
  }

  takeGreeting({ kind, turn }: Greeting): void {
    const { link, teller } = this.parts;
    const welcome = (): void => {
      this.answerAll();
      teller.tellAll();
      teller.greet('welcome', turn);
    };
    if (!this.hasToldAll) welcome();
    else if (kind === 'hello') link.untrustedClient!.countAnswer(welcome);
    this.hasToldAll = true;
  }

  takeNews(news: News): void {
    const { link, state } = this.parts;
    const { kind, type, stamp } = news;
    const isChange = (kind === 'change' || kind === 'current') && !stamp.served;
    if (!isChange && kind !== 'check') return;
    this.unanswered.set(type, news);
    const change = isChange ? this.changeFor(news) : undefined;
    if (change === undefined) return this.answer(news);
    // What a client had before they met holds only where the server has nothing.
    const stampNow = (): Stamp | undefined =>
      kind === 'current' && state.get(change.type) ? undefined : state.nextStamp();
    try {
      state.take(link, change, stampNow, () => this.answer(news));
    } finally {
      if (this.unanswered.has(type)) this.timer ??= setTimeout(this.answerAll, PATIENCE);
    }
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  /** Under a listed class's own name, or a client could make entries without end. */
  private changeFor({ kind, type, info, message, isRefused }: News): Change | undefined {
    const { link, state } = this.parts;
    if (isRefused) {
      // Unless it is told otherwise, a client offers all that it has.
      if (!link.catalog.takesState(info) && kind === 'change')
        link.untrustedClient!.noteNotAllowed(type);
      return undefined;
    }
    if (message === undefined) {
      const entry = state.get(type);
      const mayForget = kind === 'change' && entry?.message && entry.info.isUnder(info);
      return mayForget ? { type, info: entry.info, message } : undefined;
    }
    const ownType = link.catalog.pathOf(info);
    if (kind === 'current' && state.get(ownType)) return undefined;
    return { type: ownType, info, message };
  }

  private readonly answerAll = (): void => {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.unanswered.forEach((news) => this.answer(news));
  };

  private answer(news: News): void {
    const { link, state, teller } = this.parts;
    const { type } = news;
    if (this.unanswered.get(type) !== news) return;
    this.unanswered.delete(type);
    const entry = state.get(type);
    link.untrustedClient!.countAnswer(() => {
      if (!teller.answer(news, entry) || entry?.message === undefined) return;
      // The client takes the order of relatives from that of its frames.
      for (const newer of state.newerRelativesOf(entry)) teller.tellCurrent(newer);
    });
  }
}
