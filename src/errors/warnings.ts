import { MessengerError, type MessengerErrorCode } from './messenger-error.js';

/** What a warning is about: a class, or the name of one. */
type Subject = object | string;

/** Which warnings have been given. It keeps no class alive. */
export class WarningLog {
  private byObject = new WeakMap<object, Set<MessengerErrorCode>>();
  private readonly byName = new Map<string, Set<MessengerErrorCode>>();

  codesFor(subject: Subject): Set<MessengerErrorCode> | undefined {
    return typeof subject === 'string' ? this.byName.get(subject) : this.byObject.get(subject);
  }

  add(code: MessengerErrorCode, subject: Subject): void {
    const codes = (this.codesFor(subject) ?? new Set()).add(code);
    if (typeof subject === 'string') this.byName.set(subject, codes);
    else this.byObject.set(subject, codes);
  }

  clear(): void {
    this.byObject = new WeakMap();
    this.byName.clear();
  }
}

/** Gives each warning once. */
export class Warnings {
  /** A messenger's channels share its log. */
  log = new WarningLog();

  /** The receiver is asked for each time, because a messenger's options can change. */
  constructor(private readonly receiver: () => (warning: MessengerError) => void) {}

  give(warning: MessengerError): void {
    this.receiver()(warning);
  }

  wasGiven(code: MessengerErrorCode, subject: Subject): boolean {
    return this.log.codesFor(subject)?.has(code) ?? false;
  }

  giveOnce(code: MessengerErrorCode, subject: Subject, text: string): void {
    if (this.wasGiven(code, subject)) return;
    this.log.add(code, subject);
    this.give(new MessengerError(code, text));
  }
}
