import { isPromise } from '../../core/checks.js';
import type { Dispatcher } from '../../core/seam.js';
import type { Stop } from '../stop.js';
import { addHook } from './hooks.js';
import { logger, nameOf } from './log.js';

/** The async handlers that are at work, for `app.close()` to wait on. */
export class RunningHandlers {
  private readonly running = new Set<{ listener: object | undefined; message: object }>();
  private readonly whenIdle = new Set<() => void>();
  private hasTimedOut = false;
  private waited = 0;

  constructor(private readonly timeout: number) {}

  /** Its channels are watched too. */
  watch({ settings }: Dispatcher): Stop {
    return addHook(settings.own, 'onPromise', (promise, message, listener) => {
      if (isPromise(promise)) this.follow(promise, message, listener);
    });
  }

  /** All calls share one timeout, so that a handler that never ends is waited for just once. */
  async finish(): Promise<void> {
    if (this.running.size === 0 || this.hasTimedOut) return;
    const start = performance.now();
    let timer: ReturnType<typeof setTimeout> | undefined;
    this.hasTimedOut = await new Promise<boolean>((resolve) => {
      this.whenIdle.add(() => resolve(false));
      if (this.timeout !== Infinity)
        timer = setTimeout(resolve, Math.max(this.timeout - this.waited, 0), true);
    });
    clearTimeout(timer);
    this.waited += performance.now() - start;
  }

  warnOfUnfinished(): void {
    if (this.running.size === 0) return;
    const names = Array.from(
      this.running,
      ({ listener, message }) => `${nameOf(listener)} on ${nameOf(message)}`,
    );
    logger.warn(
      `Closing after ${this.timeout} ms, with handlers still at work: ${[...new Set(names)].join(', ')}. Raise shutdownTimeout, or end them sooner.`,
    );
  }

  /** The core reports a rejection. */
  private follow(promise: Promise<unknown>, message: object, listener: object | undefined): void {
    const handler = { listener, message };
    this.running.add(handler);
    const end = (): void => {
      this.running.delete(handler);
      // A turn later, since the next handler of a serial send starts only then.
      if (this.whenIdle.size > 0) setTimeout(() => this.wakeIfIdle());
    };
    promise.then(end, end);
  }

  private wakeIfIdle(): void {
    if (this.running.size > 0) return;
    this.whenIdle.forEach((wake) => wake());
    this.whenIdle.clear();
  }
}
