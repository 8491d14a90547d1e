// Where errors go: to `onError`, or else to the sender. None is lost, and none stops another handler.
import type { Cancellation } from './cancellation.js';
import { isThenable, tryOr } from './checks.js';
import { classOfMessage } from './classes/arguments.js';
import type { MessageBase } from './classes/message-types.js';
import type { Dispatcher } from './dispatcher.js';
import { notePromise } from './invoke.js';
import type { HandlerMethod } from './listeners/handler-method.js';
import { joinNames, methodName, nameOfListener } from './listeners/handler-names.js';
import { isStoppingLoop, type Loop, loopCausing, type Send } from './loop-guard.js';
import type { Observers } from './observers.js';
import { asOneError, throwAll } from './several-errors.js';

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
  observers?.notify('onError', error);
  try {
    if (onError === undefined || (rethrow && !cancellation?.isCancelled)) errors.push(error);
    else onError(error, { message, listener });
  } catch (thrown) {
    errors.push(thrown);
  }
  return errors;
}

/** An error, and the handler or responder that it came from. */
export interface HandlerFailure {
  readonly error: unknown;
  readonly listener: object | undefined;
  readonly method?: HandlerMethod | undefined;
}

/** As `report`, but what is left for the sender still names its handler. */
export function reportFailure(
  source: ErrorSource,
  failure: HandlerFailure,
  left: HandlerFailure[] = [],
): HandlerFailure[] {
  for (const error of report(source, failure.error, failure.listener))
    left.push({ ...failure, error });
  return left;
}

const MOST_NAMED = 5;

/** One handler's error as it is. For several, one that names the message and the handlers. */
export function errorOf(message: MessageBase, failures: readonly HandlerFailure[]): unknown {
  if (failures.length === 1) return failures[0]!.error;
  const names = Array.from(new Set(failures.map(nameInFailure)));
  const shown = names.length > MOST_NAMED ? [...names.slice(0, MOST_NAMED), '...'] : names;
  const errors = failures.map(({ error }) => error);
  return asOneError(
    errors,
    `in handlers of ${classOfMessage(message).label} (${shown.join(', ')})`,
  );
}

function nameInFailure({ listener, method }: HandlerFailure): string {
  // The listener may be a proxy that throws, or may have been collected.
  return tryOr('(unknown)', () => joinNames(nameOfListener(listener!), methodName(method)));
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

/** Reports the loop if this is its outermost send. Returns the errors that are left for the sender. */
export function reportLoop(
  source: ErrorSource,
  loop: Loop | undefined,
  send: Send,
  errors: unknown[] = [],
): unknown[] {
  return errors.concat(loop?.surfaceAt(send, (error) => report(source, error, undefined)) ?? []);
}
