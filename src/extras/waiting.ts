const TICKS = 5;

/**
 * Says whether the work ended before `progress` had stood still for that long. A rejection in time is
 * passed on. It counts ticks, so that a process which was busy does not blame others for the delay.
 */
export function endsWithin(
  milliseconds: number,
  work: PromiseLike<unknown>,
  progress = (): number => 0,
): Promise<boolean> {
  return new Promise((resolve, reject) => {
    let last = progress();
    let stillFor = 0;
    const timer = setInterval(() => {
      stillFor = progress() === last ? stillFor + 1 : 0;
      last = progress();
      if (stillFor < TICKS) return;
      clearInterval(timer);
      resolve(false);
    }, milliseconds / TICKS);
    Promise.resolve(work)
      .finally(() => clearInterval(timer))
      .then(() => resolve(true), reject);
  });
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** A promise, with the means to settle it. `Promise.withResolvers` is newer than ES2020. */
export class Deferred<T = void> {
  resolve!: (value: T | PromiseLike<T>) => void;
  reject!: (error: unknown) => void;
  readonly promise = new Promise<T>((resolve, reject) => {
    this.resolve = resolve;
    this.reject = reject;
  });
}

/** Counts the jobs that are in progress, for a `close` to wait on. */
export class Jobs {
  count = 0;
  private whenIdle: Deferred | undefined = undefined;

  get idle(): Promise<void> {
    return this.count === 0 ? Promise.resolve() : (this.whenIdle ??= new Deferred()).promise;
  }

  start(): void {
    this.count++;
  }

  end(): void {
    if (--this.count > 0) return;
    this.whenIdle?.resolve();
    this.whenIdle = undefined;
  }
}
