/** What went wrong, for programs. Codes are stable; the texts beside them may improve. */
export type MessengerErrorCode =
  | 'NOT_A_MESSAGE_CLASS'
  | 'NOT_A_MESSAGE'
  | 'NOT_A_REQUEST'
  | 'NO_HANDLER'
  | 'BAD_ARGUMENT'
  | 'BAD_OPTION'
  | 'BAD_DECORATOR'
  | 'LOST_NAME'
  | 'UNKNOWN_METHOD'
  | 'MAX_DEPTH'
  | 'MAX_LISTENERS'
  | 'REQUEST_SENT'
  | 'SECOND_COPY'
  | 'WRONG_MESSENGER'
  | 'DISPOSED'
  | 'UNSUPPORTED'
  | 'NO_RESPONDER'
  | 'SEVERAL_RESPONDERS'
  | 'REQUEST_DROPPED'
  | 'QUEUE_FULL'
  | 'STREAM_OVERFLOW'
  | 'TIMEOUT'
  | 'NAME_CLASH'
  | 'CANNOT_CROSS'
  | 'MALFORMED'
  | 'UNKNOWN_VERSION'
  | 'TOO_LARGE'
  | 'TOO_DEEP'
  | 'TOO_FAST'
  | 'NOT_ALLOWED'
  | 'SCHEMA_FAILED'
  | 'ARRIVES_CHANGED'
  | 'BRIDGE_CLOSED'
  | 'BRIDGE_FAILED'
  | 'NOT_STORED'
  | 'STREAM_MISMATCH'
  | 'DEAD_LETTER'
  | 'NOT_HANDLED'
  | 'HANDLED_TWICE'
  | 'SLOW_HANDLER'
  | 'WEAK_SETTING'
  | 'TRACE_FAILED';

/** Misuse of the library, or a limit that was reached. The text names the cause and the fix. */
export class MessengerError extends Error {
  override readonly name = 'MessengerError';

  constructor(
    readonly code: MessengerErrorCode,
    message: string,
  ) {
    super(message);
  }
}

/** @internal The `cause` option of `Error` is newer than ES2020. */
export function withCause<E extends Error>(error: E, cause: unknown): E {
  return Object.assign(error, { cause });
}

/** @internal */
export function disposedError(): MessengerError {
  return new MessengerError('DISPOSED', 'This messenger was disposed. Create a new one.');
}

/** What a warning is about: a class, or the name of one. */
type Subject = object | string;

type Codes = Set<MessengerErrorCode>;

/** A messenger's warnings, and which of them it has given already. */
export class Warnings {
  /** It keeps no class alive. A channel shares its parent's. */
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
    if (this.wasGiven(code, subject)) return;
    const log = this.logFor(subject);
    log.set(subject, new Set(log.get(subject)).add(code));
    this.give(new MessengerError(code, text));
  }

  wasGiven(code: MessengerErrorCode, subject: Subject): boolean {
    return this.logFor(subject).get(subject)?.has(code) === true;
  }

  reset(): void {
    this.log = { byObject: new WeakMap(), byName: new Map() };
  }

  private logFor(subject: Subject): Map<Subject, Codes> {
    const { byName, byObject } = this.log;
    return (typeof subject === 'string' ? byName : byObject) as Map<Subject, Codes>;
  }
}
