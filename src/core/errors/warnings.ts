import { MessengerError, type MessengerErrorCode } from './messenger-error.js';

/** What a warning is about: a class, or the name of one. */
type Subject = object | string;

type Codes = Set<MessengerErrorCode>;

/** Gives each warning once. */
export class Warnings {
  /** The codes that were given. It keeps no class alive. A messenger's channels share it. */
  log = { byObject: new WeakMap<object, Codes>(), byName: new Map<string, Codes>() };

  /** The receiver is read each time, because a messenger's options can change. */
  constructor(
    private readonly settings: { readonly onWarning: (warning: MessengerError) => void },
  ) {}

  give(warning: MessengerError): void {
    const { onWarning } = this.settings;
    onWarning(warning);
  }

  giveOnce(code: MessengerErrorCode, subject: Subject, text: string): void {
    const { byName, byObject } = this.log;
    const log = (typeof subject === 'string' ? byName : byObject) as Map<Subject, Codes>;
    const given = log.get(subject) ?? new Set();
    if (given.has(code)) return;
    log.set(subject, given.add(code));
    this.give(new MessengerError(code, text));
  }
}
