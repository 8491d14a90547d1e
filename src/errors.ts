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
  | 'MAX_DEPTH'
  | 'DISPOSED'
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
  | 'SCHEMA_FAILED'
  | 'BRIDGE_FAILED';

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

export function fail(code: MessengerErrorCode, text: string): never {
  throw new MessengerError(code, text);
}

/** Refuses a value that is not what a call needs. */
export function refuse(code: MessengerErrorCode, what: string, value: unknown, fix = ''): never {
  fail(code, `Expected ${what}, but got ${show(value)}.${fix && ' ' + fix}`);
}

export const isObject = (value: unknown): value is object => Object(value) === value;

export const isFunction = (value: unknown): value is (...args: unknown[]) => unknown =>
  typeof value === 'function';

/** Names a value in an error's text, without calling its `toString`. */
export function show(value: unknown): string {
  if (isFunction(value)) return value.name || 'an anonymous function';
  if (isObject(value)) return `an instance of ${value.constructor?.name ?? 'Object'}`;
  return typeof value === 'string' ? `"${value}"` : String(value);
}

/** Throws one error as it is, several as an `AggregateError`, and none not at all. */
export function raise(errors: readonly unknown[]): void {
  if (errors.length > 1) throw new AggregateError(errors, `${errors.length} errors in handlers.`);
  if (errors.length) throw errors[0];
}

/** Runs the action for every item, even after one has thrown, and then raises the errors. */
export function attemptAll<T>(items: Iterable<T>, action: (item: T) => unknown): void {
  const errors: unknown[] = [];
  for (const item of items) {
    try {
      action(item);
    } catch (error) {
      errors.push(error);
    }
  }
  raise(errors);
}
