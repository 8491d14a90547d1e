// Shared state at `serveClient`. The server ignores a client's stamps, and answers each change.
import type { OutgoingMessage } from '../link/message-ids.js';
import type { Change, Entry, Stamp } from './shared-state.js';
import type { Greeting, StateUpdate } from './state-frames.js';
import type { Role, RoleParts } from './state-link.js';

/** How long middleware may hold a change back before the client is told that it was not made. */
const ANSWER_TIMEOUT = 250;

export class ServerRole implements Role {
  private hasSentAll = false;
  /** The client's last change to each class, until it is answered. */
  private readonly unanswered = new Map<string, StateUpdate>();
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(private readonly parts: RoleParts) {}

  offer(entry: Entry, outgoing: OutgoingMessage | undefined): boolean {
    // Otherwise the answer will bring it.
    if (!this.unanswered.has(entry.type)) this.parts.writer.send('change', entry, outgoing);
    return entry.source !== this.parts.link.source;
  }

  resend(entry: Entry): void {
    this.parts.writer.sendCurrent(entry);
  }

  receiveGreeting({ kind, turn }: Greeting): void {
    const { link, writer } = this.parts;
    const welcome = (): void => {
      this.answerAll();
      writer.sendAll();
      writer.sendGreeting('welcome', turn);
    };
    if (!this.hasSentAll) welcome();
    else if (kind === 'hello') link.untrustedClient!.countAnswer(welcome);
    this.hasSentAll = true;
  }

  receiveUpdate(update: StateUpdate): void {
    const { link, state } = this.parts;
    const { kind, type, stamp } = update;
    const isChange = (kind === 'change' || kind === 'current') && !stamp.served;
    if (!isChange && kind !== 'check') return;
    this.unanswered.set(type, update);
    const change = isChange ? this.changeFor(update) : undefined;
    if (change === undefined) return this.answer(update);
    // State that a client had before it connected is used only where the server has none.
    const stampNow = (): Stamp | undefined =>
      kind === 'current' && state.get(change.type) ? undefined : state.nextStamp();
    try {
      state.apply(link, change, stampNow, () => this.answer(update));
    } finally {
      if (this.unanswered.has(type)) this.timer ??= setTimeout(this.answerAll, ANSWER_TIMEOUT);
    }
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  /** Uses the listed class's own name. Otherwise a client could make unlimited entries. */
  private changeFor({ kind, type, info, message, isRefused }: StateUpdate): Change | undefined {
    const { link, state } = this.parts;
    if (isRefused) {
      // By default a client offers all its state, so only a refused `change` is reported.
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
    this.unanswered.forEach((update) => this.answer(update));
  };

  private answer(update: StateUpdate): void {
    const { link, state, writer } = this.parts;
    const { type } = update;
    if (this.unanswered.get(type) !== update) return;
    this.unanswered.delete(type);
    const entry = state.get(type);
    link.untrustedClient!.countAnswer(() => {
      if (!writer.sendAnswer(update, entry) || entry?.message === undefined) return;
      // The client orders the classes of one family by the order of their frames.
      for (const newer of state.newerInFamily(entry)) writer.sendCurrent(newer);
    });
  }
}
