// Rule 11: where errors go.
import type { MessageBase } from '../classes/message-types.js';
import { throwAll } from '../errors/several.js';
import { isThenable } from '../errors/values.js';
import type { Cancellation } from './cancellation.js';
import { isInRunaway } from './depth-guard.js';
import type { Dispatcher } from './dispatcher.js';
import type { Runaway } from './runaway.js';
import type { SendTrace } from './tracer.js';

/** The send, and the handler if there is one, that an error came from. */
export interface ErrorSource {
  readonly message: MessageBase;
  readonly listener?: object | undefined;
  readonly trace?: SendTrace | undefined;
  readonly cancellation?: Cancellation | undefined;
}

/** Gives a handler's error to `onError`. Returns the errors that are left for the sender. */
export function report(
  dispatcher: Dispatcher,
  error: unknown,
  source: ErrorSource,
  errors: unknown[] = [],
): unknown[] {
  const { message, listener, trace, cancellation } = source;
  if (dispatcher.guard.absorbs(error) || cancellation?.isEcho(error)) return errors;
  const { onError } = dispatcher.settings;
  trace?.noteError(error);
  try {
    if (onError === undefined) errors.push(error);
    else onError(error, { message, listener });
  } catch (thrown) {
    errors.push(thrown);
  }
  return errors;
}

/** Reports an error that no sender is waiting for. Without `onError` it is thrown. */
export function reportOrThrow(dispatcher: Dispatcher, error: unknown, source: ErrorSource): void {
  throwAll(report(dispatcher, error, source));
}

/** Sends a returned promise's rejection to `onError`. Without one the promise is left alone. */
export function reportRejection(
  dispatcher: Dispatcher,
  result: unknown,
  source: ErrorSource,
): void {
  // In a runaway it is followed anyway, or each level's echo would be an unhandled rejection.
  const isWanted = dispatcher.settings.onError !== undefined || isInRunaway();
  if (isWanted && isThenable(result)) followRejection(dispatcher, result, source);
}

/** Reports the rejection, unless the caller already has that error. Without `onError` it is unhandled. */
export function followRejection(
  dispatcher: Dispatcher,
  promise: PromiseLike<unknown>,
  source: ErrorSource,
  known?: { readonly error: unknown },
): void {
  promise.then(undefined, (error) => {
    if (known === undefined || error !== known.error) reportOrThrow(dispatcher, error, source);
  });
}

/** Reports a runaway at its outermost send. If `onError` started that send, it is not called again. */
export function reportRunaway(
  dispatcher: Dispatcher,
  { error }: Runaway,
  source: ErrorSource,
  errors: unknown[],
): void {
  const { guard } = dispatcher;
  if (guard.isReporting) {
    errors.push(error);
    return;
  }
  guard.isReporting = true;
  try {
    report(dispatcher, error, source, errors);
  } finally {
    guard.isReporting = false;
  }
}
