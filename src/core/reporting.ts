// Rule 11: where errors go.
import type { Cancellation } from './cancellation.js';
import { isThenable } from './checks.js';
import type { MessageBase } from './classes/message-types.js';
import type { Dispatcher } from './dispatcher.js';
import { notePromise } from './invoke.js';
import { isStoppingLoop, type Loop, loopCausing } from './loop-guard.js';
import type { Observers } from './observers.js';
import { throwAll } from './several-errors.js';

/** The send that an error came from. */
export interface ErrorSource {
  readonly dispatcher: Dispatcher;
  readonly message: MessageBase;
  readonly observers?: Observers | undefined;
  readonly cancellation?: Cancellation | undefined;
  /** Whether handlers' errors go to the caller even where there is an `onError`. */
  readonly rethrow?: boolean | undefined;
}

/** Whether the error only repeats a loop's, or an abort or a timeout that the caller was told of. */
export function isRepeat({ cancellation }: ErrorSource, error: unknown): boolean {
  if (loopCausing(error) !== undefined) return true;
  if (!cancellation?.isCancelled) return false;
  const { reason } = cancellation;
  return error === reason || (error as { cause?: unknown })?.cause === reason;
}

/** Gives a handler's error to `onError`. Returns the errors that are left for the sender. */
export function report(
  source: ErrorSource,
  error: unknown,
  listener: object | undefined,
  errors: unknown[] = [],
): unknown[] {
  if (isRepeat(source, error)) return errors;
  const { dispatcher, message, observers, cancellation, rethrow } = source;
  const { onError } = dispatcher.settings;
  observers?.onError(error);
  try {
    if (onError === undefined || (rethrow && !cancellation?.isCancelled)) errors.push(error);
    else onError(error, { message, listener });
  } catch (thrown) {
    errors.push(thrown);
  }
  return errors;
}

/** Reports an error that no sender is waiting for. Without `onError` it is thrown. */
export function reportOrThrow(source: ErrorSource, error: unknown, listener?: object): void {
  throwAll(report(source, error, listener));
}

/** Sends a returned promise's rejection to `onError`. Without one the promise is left alone. */
export function reportRejection(source: ErrorSource, result: unknown, listener?: object): void {
  // In a loop it is followed anyway, or each level's error would be an unhandled rejection.
  const isWanted = source.dispatcher.settings.onError !== undefined || isStoppingLoop();
  if (isWanted && isThenable(result)) followRejection(source, result, listener);
}

/** Reports the rejection. Without `onError` it is an unhandled one. */
export function followRejection(
  source: ErrorSource,
  promise: PromiseLike<unknown>,
  listener?: object,
): void {
  promise.then(undefined, (error) => reportOrThrow(source, error, listener));
  notePromise(source, promise, listener);
}

/** For an error that comes too late for the caller. Without `onError` it is an unhandled rejection. */
export function reportLater(source: ErrorSource, error: unknown, listener?: object): void {
  followRejection(source, Promise.reject(error), listener);
}

/** Reports a loop at its outermost send. Returns the errors that are left for the sender. */
export function reportLoop(source: ErrorSource, loop: Loop, errors: unknown[] = []): unknown[] {
  const { guard } = source.dispatcher;
  loop.outermost = undefined;
  if (!loop.goesToOnError) {
    errors.push(loop.error);
    return errors;
  }
  guard.isReporting = true;
  try {
    return report(source, loop.error, undefined, errors);
  } finally {
    guard.isReporting = false;
  }
}
