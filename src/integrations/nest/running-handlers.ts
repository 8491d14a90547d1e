import { type Dispatcher, isResponder, type Tracer } from '../../seam.js';
import { follow, isPromise } from '../../tracing/promises.js';
import { addTracer, NO_TRACE, removeTracer } from '../../tracing/tracers.js';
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

  /** Its new channels are watched too. */
  watch(dispatcher: Dispatcher): Stop {
    addTracer(dispatcher, this.tracer);
    const removeHook = addHook(dispatcher, 'onChannel', (channel) => this.watch(channel));
    return () => {
      removeTracer(dispatcher, this.tracer);
      removeHook();
    };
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

  private readonly tracer: Tracer = {
    carry: (task) => task,
    begin: (message) => ({
      ...NO_TRACE,
      // A responder's promise is its caller's to wait for.
      watch: (step, task) => {
        if (isResponder(step)) return task;
        return () => {
          const listener = step.subscription.target;
          const result = task();
          return isPromise(result) ? this.follow(result, listener, message) : result;
        };
      },
    }),
  };

  private follow(result: Promise<unknown>, listener: object | undefined, message: object): unknown {
    const handler = { listener, message };
    this.running.add(handler);
    return follow(result, () => {
      this.running.delete(handler);
      // A turn later, since the next handler of a serial send starts only then.
      if (this.whenIdle.size > 0) setTimeout(() => this.wakeIfIdle());
    });
  }

  private wakeIfIdle(): void {
    if (this.running.size > 0) return;
    this.whenIdle.forEach((wake) => wake());
    this.whenIdle.clear();
  }
}
