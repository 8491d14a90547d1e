import type { RunningHandlers } from '../../extras/running-handlers.js';
import { Deferred, sleep } from '../../extras/waiting.js';
import type { Application } from './application.js';
import { logger, nameOf } from './log.js';

const DEFAULT_TIMEOUT = 5000;

/**
 * Lets handlers finish in each stage of a shutdown, before what they use is closed. An application
 * has two, one at each end of the order of modules: Nest 11 has reversed it for a shutdown.
 */
export class Shutdown {
  constructor(private readonly application: Application) {
    application.shutdownsLeft++;
  }

  onModuleDestroy(): Promise<void> {
    return this.waitForHandlers();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.waitForHandlers();
  }

  async onApplicationShutdown(): Promise<void> {
    const { application } = this;
    await this.waitForHandlers();
    if (--application.shutdownsLeft > 0) return;
    this.warnOfUnfinished();
    application.stop();
  }

  private get timeout(): number {
    return this.application.options.shutdownTimeout ?? DEFAULT_TIMEOUT;
  }

  /** All stages share one timeout, so that a handler that never ends is waited for just once. */
  private async waitForHandlers(): Promise<void> {
    const { application, timeout } = this;
    if (application.running.count === 0 || application.waited > timeout) return;
    const start = performance.now();
    const timeUp = new Deferred<true>();
    const left = timeout - application.waited;
    const timer = timeout === Infinity ? undefined : setTimeout(timeUp.resolve, left, true);
    const isTimeUp = await Promise.race([timeUp.promise, allEnded(application.running)]);
    clearTimeout(timer);
    application.waited += isTimeUp ? Infinity : performance.now() - start;
  }

  private warnOfUnfinished(): void {
    const names = Array.from(
      this.application.running.all,
      ({ listener, message }) => `${nameOf(listener)} on ${nameOf(message)}`,
    );
    if (names.length === 0) return;
    logger.warn(
      `Closing after ${this.timeout} ms, with handlers still at work: ${[...new Set(names)].join(', ')}. Raise shutdownTimeout, or end them sooner.`,
    );
  }
}

async function allEnded(running: RunningHandlers): Promise<void> {
  while (running.count > 0) {
    await running.idle;
    // The next handler of a serial send starts a moment after the last has ended.
    await sleep(0);
  }
}
