// The `signal` and `timeout` of `sendAsync` and `requestAsync`.
import { MessengerError } from '../errors/messenger-error.js';
import { reasonOf, watchSignal } from '../subscriptions/signals.js';

export interface Limits {
  readonly signal?: AbortSignal | undefined;
  readonly timeout?: number | undefined;
}

/** Tells a caller at once that it need wait no longer, and lets the send see that it was told. */
export class Cancellation {
  /** Each runs once, with the reason. */
  readonly listeners: ((reason: unknown) => void)[] = [];
  private timeoutError: MessengerError | undefined = undefined;
  private readonly timer: ReturnType<typeof setTimeout> | undefined;
  private stopWatching: (() => void) | undefined;

  /** `label` names the request in a timeout's error. */
  constructor(
    readonly limits: Limits,
    label: string,
  ) {
    const { signal, timeout = Infinity } = limits;
    this.stopWatching = signal && watchSignal(signal, () => this.cancel());
    if (timeout === Infinity) return;
    this.timer = setTimeout(() => {
      this.timeoutError = noReplyInTime(label, timeout);
      this.cancel();
    }, timeout);
  }

  get isCancelled(): boolean {
    return this.timeoutError !== undefined || this.limits.signal?.aborted === true;
  }

  get reason(): unknown {
    return this.timeoutError ?? reasonOf(this.limits.signal!);
  }

  /** A handler that gives up on the same signal only repeats what the caller was told. */
  isEcho(error: unknown): boolean {
    if (!this.isCancelled) return false;
    return error === this.reason || (error as { cause?: unknown })?.cause === this.reason;
  }

  /** Leaves nothing on the signal, and no timer. */
  release(): void {
    clearTimeout(this.timer);
    this.stopWatching?.();
    this.stopWatching = undefined;
  }

  private cancel(): void {
    this.release();
    for (const listener of this.listeners.splice(0)) listener(this.reason);
  }
}

export function noReplyInTime(label: string, timeout: number): MessengerError {
  return new MessengerError(
    'TIMEOUT',
    `${label} got no reply within ${timeout} ms. Check its responder, or raise "timeout".`,
  );
}
