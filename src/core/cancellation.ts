// The `signal` and `timeout` of `sendAsync` and `requestAsync`.
import { MessengerError } from './errors.js';
import { reasonOf, watchSignal } from './subscriptions/signals.js';
import type { RequestAsyncOptions } from './types.js';

/** Whether the caller of one send has stopped waiting, and why. */
export class Cancellation {
  /** Resolves at the abort or the timeout, if that comes before `release`. */
  readonly cancelled: Promise<void>;
  private timeoutError: MessengerError | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private stopWatching: (() => void) | undefined;

  /** `label` names the request in a timeout's error. */
  constructor(
    readonly limits: RequestAsyncOptions,
    label: string,
  ) {
    const { signal, timeout = Infinity } = limits;
    this.cancelled = new Promise((resolve) => {
      const cancel = (): void => {
        this.release();
        resolve();
      };
      this.stopWatching = signal && watchSignal(signal, cancel);
      if (timeout === Infinity) return;
      this.timer = setTimeout(() => {
        this.timeoutError = noReplyInTime(label, timeout);
        cancel();
      }, timeout);
    });
  }

  get isCancelled(): boolean {
    return this.timeoutError !== undefined || this.limits.signal?.aborted === true;
  }

  get reason(): unknown {
    return this.timeoutError ?? reasonOf(this.limits.signal!);
  }

  /** Leaves nothing on the signal, and no timer. */
  release(): void {
    clearTimeout(this.timer);
    this.stopWatching?.();
  }
}

export function noReplyInTime(label: string, timeout: number): MessengerError {
  return new MessengerError(
    'TIMEOUT',
    `${label} got no reply within ${timeout} ms. Check its responder, or raise "timeout".`,
  );
}
