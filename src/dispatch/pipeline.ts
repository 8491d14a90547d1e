// What is around every delivery that is not plain: the depth guard, the trace and the middleware.
import { Deferred } from '../runtime/waiting.js';
import { reasonOf } from '../subscriptions/signals.js';
import { Cancellation, type Limits } from './cancellation.js';
import { runMiddleware } from './middleware.js';
import { reportOrThrow } from './reporting.js';
import { isRunawayEcho } from './runaway.js';
import type { SendContext } from './send-context.js';
import { settle } from './settling.js';

/** Work that ends later, never before it has returned. */
export type AsyncWork = (
  resolve: (result: unknown) => void,
  reject: (error: unknown) => void,
) => void;

const NO_ERRORS: readonly unknown[] = [];

/** Returns what `work` returned, unless the message was dropped or nested too deep. */
export function runPipeline(send: SendContext, work: () => unknown): unknown {
  if (!send.level.enter()) return settle(send, NO_ERRORS, false);
  let result: unknown;
  const thrown = runEntered(send, () => {
    result = runMiddleware(send, work);
  });
  if (!send.mayResume || !(result instanceof Promise)) return settle(send, thrown, result);
  return result.then(
    (reply) => settle(send, NO_ERRORS, reply),
    (error) => settle(send, [error], undefined),
  );
}

/** The same, for a caller that waits. With no middleware it makes just the one promise. */
export function awaitPipeline(send: SendContext, work: AsyncWork): Promise<unknown> {
  const { promise, resolve, reject } = new Deferred<unknown>();

  const end = (thrown: readonly unknown[], result: unknown): void => {
    try {
      resolve(settle(send, thrown, result));
    } catch (error) {
      rejectPromise(promise, reject, error);
    }
  };
  const succeed = (result: unknown): void => end(NO_ERRORS, result);
  const fail = (error: unknown): void => end([error], false);

  if (!send.level.enter()) {
    succeed(false);
    return promise;
  }
  const thrown = runEntered(send, () => {
    if (send.middleware.length === 0) work(succeed, fail);
    else Promise.resolve(runMiddleware(send, () => new Promise(work))).then(succeed, fail);
  });
  if (thrown.length > 0) end(thrown, false);
  return promise;
}

/** `awaitPipeline`, but the caller stops waiting at an abort or a timeout. */
export function awaitWithin(send: SendContext, limits: Limits, work: AsyncWork): Promise<unknown> {
  const { signal, timeout } = limits;
  if (signal === undefined && timeout === undefined) return awaitPipeline(send, work);
  if (signal?.aborted) return Promise.reject(reasonOf(signal));

  const cancellation = new Cancellation(limits, send.info.label);
  send.cancellation = cancellation;
  const promise: Promise<unknown> = new Promise((resolve, reject) => {
    const isCallerWaiting = (): boolean => {
      cancellation.release();
      if (cancellation.isCancelled) reject(cancellation.reason);
      return !cancellation.isCancelled;
    };
    cancellation.listeners.push(reject);
    awaitPipeline(send, work).then(
      (result) => {
        if (isCallerWaiting()) resolve(result);
      },
      (error) => {
        if (isCallerWaiting()) rejectPromise(promise, reject, error);
        else reportOrThrow(send.dispatcher, error, send);
      },
    );
  });
  return promise;
}

/** Runs the part of a send that is on the caller's stack, and returns what that threw. */
function runEntered(send: SendContext, run: () => void): readonly unknown[] {
  const { dispatcher, level } = send;
  try {
    send.trace = dispatcher.tracer?.begin(send.message, send.via);
    if (send.trace === undefined) run();
    else send.trace.run(run);
    return NO_ERRORS;
  } catch (error) {
    const { guard } = dispatcher;
    return [guard.absorbs(error) && guard.runaway ? guard.runaway.echo : error];
  } finally {
    level.leave();
  }
}

/** A runaway surfaces at its outermost send, so its echo is no unhandled rejection. */
function rejectPromise(
  promise: Promise<unknown>,
  reject: (error: unknown) => void,
  error: unknown,
): void {
  if (isRunawayEcho(error)) promise.catch(() => {});
  reject(error);
}
