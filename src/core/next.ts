// The `next` of middleware and interceptors: whether it may still run, and what came of a call.
import { disposedError } from './errors.js';
import type { SendContext, Work } from './send-context.js';

/** More than any bounded retry makes. An endless one would keep timers from ever running. */
const QUICK_REFUSALS = 100;

/** Whether a `next` can simply call the rest. Nested sends then need less of the engine's stack. */
export function isRunning(context: SendContext): boolean {
  return context.openSend.isOnStack && !context.dispatcher.isDisposed && !context.mustStop();
}

/** Runs the rest of the send, unless it has stopped. */
export function next(context: SendContext, rest: Work, isCallerWaiting = true): unknown {
  const hasLostResponder = isCallerWaiting && context.isRequest && context.dispatcher.isDisposed;
  return context.mustStop() || hasLostResponder ? refuse(context) : context.resume(rest);
}

/** What a `next` gives in place of running anything: false to a send, and the reason to a request. */
export function refuse(context: SendContext): unknown {
  const answer = (): Promise<boolean> => {
    if (context.isRequest) throw reasonToStop(context);
    return Promise.resolve(false);
  };
  if (++context.refusals <= QUICK_REFUSALS) return answer();
  return new Promise((resolve) => setTimeout(resolve, 1)).then(answer);
}

export function reasonToStop({ cancellation, openSend }: SendContext): unknown {
  if (cancellation?.isCancelled) return cancellation.reason;
  return openSend.stoppedBy?.innerError ?? disposedError();
}

/** One call of a middleware's `next`, and what came of it. */
export interface NextCall {
  /** What the rest of the pipeline returned, or later what its promise resolved to. */
  result?: unknown;
  /** What it threw, or later what its promise rejected with. */
  failure?: { readonly error: unknown };
  /** What the middleware was given in place of a promise. */
  promise?: WatchedPromise;
  /** Set while the promise is followed, until it has settled. It never rejects. */
  running?: Promise<void>;
  /** Whether it failed after the middleware had ended. */
  isLate?: boolean;
}

/** Whether the middleware has had the outcome in its hands, to catch or to pass on. */
export function wasSeen({ running, isLate, promise }: NextCall): boolean {
  return !running && !isLate && promise?.isWatched !== false;
}

/**
 * Stands in for a promise, and notes whether anybody waits for it. With an ordinary promise, nothing
 * would tell middleware that has caught an error from middleware that never looked.
 */
export class WatchedPromise {
  isWatched = false;
  private started: Promise<unknown> | undefined;

  constructor(private readonly actual: PromiseLike<unknown>) {}

  /** The responder's own, unless that would run again. */
  get reply(): PromiseLike<unknown> {
    return this.actual instanceof Promise ? this.actual : (this.started ?? this.actual);
  }

  /** Only once, since a lazy thenable, such as a query builder, does its work at each `then`. */
  start(): Promise<unknown> {
    return (this.started ??= Promise.resolve(this.actual));
  }

  then<A, B>(
    onFulfilled?: ((value: unknown) => A | PromiseLike<A>) | null,
    onRejected?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isWatched = true;
    return this.start().then(onFulfilled, onRejected);
  }
}

// For `instanceof`, `catch` and `finally`. A real subclass would double the time of a request.
Object.setPrototypeOf(WatchedPromise.prototype, Promise.prototype);
