// Rule 11: where errors go.
import type { MessageBase } from '../classes/message-types.js';
import { throwAll } from '../errors/several.js';
import { isThenable } from '../errors/values.js';
import type { Dispatcher } from './dispatcher.js';
import type { SendTrace } from './tracer.js';

/** The send, and the handler if there is one, that an error came from. */
export interface ErrorSource {
  readonly message: MessageBase;
  readonly listener?: object | undefined;
  readonly trace?: SendTrace | undefined;
}

/** Gives a handler's error to `onError`. Returns the errors that are left for the sender. */
export function report(
  dispatcher: Dispatcher,
  error: unknown,
  source: ErrorSource,
  errors: unknown[] = [],
): unknown[] {
  if (isRunaway(dispatcher, error)) return errors;
  const { message, listener, trace } = source;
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

/** Sends a returned promise's rejection to `onError`. Without one it stays unhandled. */
export function reportRejection(
  dispatcher: Dispatcher,
  result: unknown,
  source: ErrorSource,
): void {
  if (dispatcher.settings.onError !== undefined && isThenable(result)) {
    result.then(undefined, (error) => reportOrThrow(dispatcher, error, source));
  }
}

/** Throws what a send has left for its caller: its errors, and a runaway that has ended with it. */
export function throwLeftovers(
  dispatcher: Dispatcher,
  thrown: readonly unknown[],
  runaway: Error | undefined,
  source: ErrorSource,
): void {
  const { guard } = dispatcher;
  const errors = thrown.filter(
    (error) => !isRunaway(dispatcher, error) && !(runaway && error === runaway),
  );
  if (runaway !== undefined && guard.isReporting) {
    errors.push(runaway);
  } else if (runaway !== undefined) {
    guard.isReporting = true;
    report(dispatcher, runaway, source, errors);
    guard.isReporting = false;
  }
  throwAll(errors);
}

/** A refused request throws the runaway's error through handlers. It surfaces once, at the top. */
function isRunaway({ guard }: Dispatcher, error: unknown): boolean {
  return guard.runaway !== undefined && error === guard.runaway;
}
