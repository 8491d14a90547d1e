import { isThenable } from '../errors/values.js';

/** One call of a middleware's `next`, and what came of it. */
export class NextCall {
  /** What the rest of the pipeline returned. */
  result: unknown = undefined;
  /** What it threw, or later what its promise rejected with. */
  failure: { readonly error: unknown } | undefined = undefined;
  /** What the middleware was given in place of a promise. */
  promise: WatchedPromise | undefined = undefined;
  /** Resolves once the outcome is known. Set by `follow`. */
  ended: Promise<void> | undefined = undefined;
  private failedInTime = true;

  /** Whether the middleware had the error in its hands, to catch or to pass on. */
  get wasSeen(): boolean {
    return this.promise === undefined || (this.promise.isWatched && this.failedInTime);
  }

  /** Returns or throws what `next` should. */
  run(rest: () => unknown): unknown {
    try {
      this.result = rest();
    } catch (error) {
      this.failure = { error };
      throw error;
    }
    if (!isThenable(this.result)) return this.result;
    this.promise = new WatchedPromise(this.result);
    return this.promise;
  }

  /** Takes on the duty to report the promise's rejection. */
  follow(isMiddlewareRunning: () => boolean): void {
    if (this.promise === undefined) return;
    this.ended = Promise.resolve(this.result).then(
      (value) => {
        this.result = value;
      },
      (error) => {
        this.failure = { error };
        this.failedInTime = isMiddlewareRunning();
      },
    );
  }
}

/**
 * Stands in for a promise, and notes whether anybody waits for it. Nothing else tells middleware
 * that has caught an error from middleware that never looked.
 */
class WatchedPromise {
  isWatched = false;

  constructor(private readonly actual: PromiseLike<unknown>) {}

  then(
    onFulfilled?: (value: unknown) => unknown,
    onRejected?: (error: unknown) => unknown,
  ): Promise<unknown> {
    this.isWatched = true;
    return Promise.resolve(this.actual).then(onFulfilled, onRejected);
  }
}

// For `instanceof`, `catch` and `finally`. A real subclass would double the time of a request.
Object.setPrototypeOf(WatchedPromise.prototype, Promise.prototype);
