import { MessengerError, type MessengerErrorCode } from './messenger-error.js';

/** What a warning is about: a class, or the name of one. */
type Subject = object | string;

/** Gives each warning once. */
export class Warnings {
  /** The codes that were given. It keeps no class alive. A messenger's channels share it. */
  log = {
    byObject: new WeakMap<object, MessengerErrorCode[]>(),
    byName: new Map<string, MessengerErrorCode[]>(),
  };

  /** The receiver is read each time, because a messenger's options can change. */
  constructor(
    private readonly settings: { readonly onWarning: (warning: MessengerError) => void },
  ) {}

  give(warning: MessengerError): void {
    const { onWarning } = this.settings;
    onWarning(warning);
  }

  givenFor(subject: Subject): MessengerErrorCode[] {
    const { byName, byObject } = this.log;
    return (typeof subject === 'string' ? byName.get(subject) : byObject.get(subject)) ?? [];
  }

  giveOnce(code: MessengerErrorCode, subject: Subject, text: string): void {
    const given = this.givenFor(subject);
    if (given.includes(code)) return;
    if (typeof subject === 'string') this.log.byName.set(subject, [...given, code]);
    else this.log.byObject.set(subject, [...given, code]);
    this.give(new MessengerError(code, text));
  }
}
