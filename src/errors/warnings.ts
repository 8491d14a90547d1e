import { MessengerError, type MessengerErrorCode } from './messenger-error.js';

/** Which warnings have been given, by code and by what they were about. */
export type WarningLog = Map<MessengerErrorCode, WeakSet<object>>;

/** Gives each warning once. */
export class Warnings {
  /** A messenger's channels share its log. */
  log: WarningLog = new Map();

  /** The receiver is asked for each time, because a messenger's options can change. */
  constructor(private readonly receiver: () => (warning: MessengerError) => void) {}

  give(warning: MessengerError): void {
    this.receiver()(warning);
  }

  wasGiven(code: MessengerErrorCode, subject: object): boolean {
    return this.log.get(code)?.has(subject) ?? false;
  }

  giveOnce(code: MessengerErrorCode, subject: object, text: string): void {
    if (this.wasGiven(code, subject)) return;
    this.log.set(code, (this.log.get(code) ?? new WeakSet()).add(subject));
    this.give(new MessengerError(code, text));
  }
}
