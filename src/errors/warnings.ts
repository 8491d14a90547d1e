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

  giveOnce(code: MessengerErrorCode, subject: Subject, text: string): void {
    const { byName, byObject } = this.log;
    const given = (typeof subject === 'string' ? byName.get(subject) : byObject.get(subject)) ?? [];
    if (given.includes(code)) return;
    if (typeof subject === 'string') byName.set(subject, [...given, code]);
    else byObject.set(subject, [...given, code]);
    this.give(new MessengerError(code, text));
  }
}
