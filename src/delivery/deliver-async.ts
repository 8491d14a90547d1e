// The loop that waits: that of `sendAsync`.
import { asOneError } from '../errors/several.js';
import { isThenable } from '../errors/values.js';
import { isResponder, type Step } from '../routing/matching.js';
import { invoke, schedulerOf, type TakenMethods, takes, taskFor } from './invoke.js';
import { Receipt } from './receipt.js';
import { type ErrorSource, followRejection, report } from './reporting.js';
import { STOP } from './stop.js';

/** What the loop needs of the send's context. */
export interface AwaitedSend extends ErrorSource {
  readonly steps: readonly Step[];
  readonly mayRepeat: boolean;
  handled: boolean;
  handlerErrors: unknown[] | undefined;
  mustStop(): boolean;
  resume(work: () => void): unknown;
}

/**
 * Runs the handlers, and ends when they have. It counts those that are running, so that it needs
 * just one promise.
 */
export function deliverAsync<S extends AwaitedSend>(
  send: S,
  serial: boolean,
  whenUnhandled: (send: S) => Promise<false>,
): Promise<boolean> {
  const { steps, message, trace } = send;
  const taken: TakenMethods | undefined = send.mayRepeat ? new Map() : undefined;
  /** By step, so that errors come out in delivery order, however the handlers finish. */
  let failures: unknown[][] | undefined;
  let nextIndex = 0;
  let running = 0;
  let handled = false;
  let resolve: (handled: boolean) => void;
  let reject: (error: unknown) => void;

  /** Starts those that are left, or under `serial` those up to one that has to be awaited. */
  function startHandlers(): void {
    while (nextIndex < steps.length && !(serial && running > 0) && !send.mustStop()) {
      const index = nextIndex++;
      const step = steps[index]!;
      const listener = step.subscription.target;
      let result: unknown;
      try {
        if (isResponder(step) || !takes(step, message, taken)) continue;
        result = schedulerOf(step) ? schedule(send, step) : invoke(step, message, trace);
        if (result instanceof Receipt) result = result.wait((error) => hold(index, [error]));
        if (isThenable(result)) {
          Promise.resolve(result).then(goOn, (error) => goOn(fail(index, error, listener)));
          running++;
        }
      } catch (error) {
        fail(index, error, listener);
      }
      handled = true;
      if (result === STOP) stop();
    }
  }

  function goOn(result: unknown): void {
    running--;
    if (serial && result === STOP) stop();
    if (serial) send.resume(startHandlers);
    if (running === 0) finish();
  }

  function stop(): void {
    trace?.noteStop(steps[nextIndex - 1]!);
    nextIndex = steps.length;
  }

  function fail(index: number, error: unknown, listener: object | undefined): void {
    (send.handlerErrors ??= []).push(error);
    hold(index, report(send, error, listener));
  }

  /** Errors wait for the other handlers, but not once the caller has gone: one may never end. */
  function hold(index: number, errors: unknown[]): void {
    if (errors.length === 0) return;
    (failures ??= [])[index] = errors;
    void send.cancellation?.cancelled.then(finish);
  }

  function finish(): void {
    const errors = failures?.flat();
    failures = undefined;
    send.handled = handled;
    if (errors === undefined) return resolve(handled);
    reject(asOneError(errors));
    // For the errors that come after an abort has ended it early.
    reject = (error) => followRejection(send, Promise.reject(error));
  }

  const promise = new Promise<boolean>((onResolve, onReject) => {
    resolve = onResolve;
    reject = onReject;
  });
  // Middleware may be trying again.
  send.handlerErrors = undefined;
  startHandlers();
  if (running === 0) finish();
  return handled ? promise : whenUnhandled(send);
}

/** A promise of the handler's result. The task does nothing if the send has stopped by then. */
function schedule(send: AwaitedSend, step: Step): Promise<unknown> {
  const task = taskFor(step, send.message, send.trace);
  const scheduler = send.dispatcher.settings.schedulerFor(schedulerOf(step)!);
  return new Promise((resolve, reject) => {
    scheduler(() => {
      try {
        resolve(send.mustStop() ? send.trace?.noteDropped(step) : task());
      } catch (error) {
        reject(error);
      }
    });
  });
}
