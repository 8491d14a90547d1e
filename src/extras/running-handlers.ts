import { isPromise, isThenable } from '../core/checks.js';
import type { MessageBase } from '../core/classes/message-types.js';
import { isApplicationHandler } from '../core/invoke.js';
import type { ObservedSend, SendObserver, Task } from '../core/observers.js';
import type { Step } from '../core/routing/matching.js';
import type { Via } from '../core/types.js';
import { Jobs } from './waiting.js';

/** What one `observe` counts, and what it does with rejections. */
interface ObserveOptions {
  /** Counts a scheduled handler while it waits for its turn too, and the send until it ends. */
  readonly countsWaiting?: boolean;
  /** Takes the rejections of handlers, which the messenger then does not see. */
  readonly onRejection?: (error: unknown) => void;
}

interface Running {
  readonly message: MessageBase;
  readonly listener: object | undefined;
  isOnStack: boolean;
}

/** Knows which handlers are still running, and how the others ended. Links and `/nest` wait on it. */
export class RunningHandlers extends Jobs {
  /** Whether a handler of the application has run. */
  wasHandled = false;
  hasFailed = false;
  readonly all = new Set<Running>();

  /** Counts a promise whose rejection the messenger reports. This slows no send. */
  add(promise: Promise<unknown>, message: MessageBase, listener: object | undefined): void {
    const running = this.begin(message, listener);
    const end = (): void => this.finish(running, false);
    promise.then(end, end);
  }

  /** An observer that counts the handlers of one send. */
  observe(
    send: Pick<ObservedSend, 'message' | 'info' | 'via'>,
    options: ObserveOptions = {},
  ): SendObserver {
    const { message, info } = send;
    const start = (): Running => this.begin(message, undefined);
    const whole = options.countsWaiting ? start() : undefined;
    const waiting = options.countsWaiting ? new Map<Step, Running>() : undefined;
    return {
      aroundHandler: (step, task) => {
        const early = waiting && start();
        if (early) waiting.set(step, early);
        return () => {
          this.wasHandled ||= isApplicationHandler(step, info);
          return this.run(early ?? start(), task, send.via, options);
        };
      },
      onSkip: (step) => this.finish(waiting?.get(step), true),
      onError: () => this.finish(undefined, true),
      onEnd: (errors) => this.finish(whole, errors.length > 0),
    };
  }

  /** Stops counting the handlers that are on the stack, since they may wait for whoever calls this. */
  ignoreCallers(): void {
    for (const running of this.all) if (running.isOnStack) this.finish(running, false);
  }

  private run(running: Running, task: Task, via: Via, { onRejection }: ObserveOptions): unknown {
    running.isOnStack = true;
    try {
      const result = task();
      // A lazy thenable must not be started, unless the send is about to await it anyway.
      if (via === 'sendAsync' ? isThenable(result) : isPromise(result)) {
        const end = (failure: unknown): void => this.finish(running, failure !== undefined);
        const followed = follow(Promise.resolve(result), end);
        return onRejection ? followed.catch(onRejection) : followed;
      }
      this.finish(running, false);
      return result;
    } catch (error) {
      this.finish(running, true);
      throw error;
    } finally {
      running.isOnStack = false;
    }
  }

  private begin(message: MessageBase, listener: object | undefined): Running {
    const running = { message, listener, isOnStack: false };
    this.all.add(running);
    this.start();
    return running;
  }

  private finish(running: Running | undefined, hasFailed: boolean): void {
    this.hasFailed ||= hasFailed;
    if (running !== undefined && this.all.delete(running)) this.end();
  }
}

/** The result takes the promise's place, so that a rejection which nobody handles still shows. */
export function follow(
  promise: Promise<unknown>,
  onEnd: (failure?: { error: unknown }) => void,
): Promise<unknown> {
  return promise.then(
    (value) => {
      onEnd();
      return value;
    },
    (error) => {
      onEnd({ error });
      throw error;
    },
  );
}
