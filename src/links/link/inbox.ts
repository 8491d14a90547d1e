import { isThenable } from '../../core/checks.js';
import { MessengerError } from '../../core/index.js';
import type { Arrival } from './envelope.js';
import { applySchema } from './schema.js';

const LIMIT = 10_000;

/** Checks arrivals against their schemas, and keeps their order when a schema is asynchronous. */
export class Inbox {
  /** Settles when nothing waits any more. */
  idle: Promise<void> = Promise.resolve();
  waiting = 0;

  /** `onWait` may refuse by throwing. Its result is called when the wait is over. */
  constructor(private readonly onWait: () => (() => void) | undefined) {}

  /** It throws what fails at once, and gives `refuse` what fails later. Neither function may throw. */
  add(
    arrival: Arrival,
    deliver: (checked: Arrival) => void,
    refuse: (error: unknown) => void,
  ): void {
    if (this.waiting > 0) return this.wait(() => applySchema(arrival), deliver, refuse);
    const checked = applySchema(arrival);
    if (!isThenable(checked)) return deliver(checked);
    const checking = Promise.resolve(checked);
    // It is taken up a moment later, or not at all past a limit.
    checking.catch(() => {});
    this.wait(() => checking, deliver, refuse);
  }

  /** For what has no schema, but must not overtake. */
  addStep(step: () => void): void {
    if (this.waiting === 0) step();
    else this.wait(() => {}, step, step);
  }

  private wait<T>(
    check: () => T | PromiseLike<T>,
    deliver: (checked: T) => void,
    refuse: (error: unknown) => void,
  ): void {
    if (this.waiting >= LIMIT) {
      throw new MessengerError(
        'QUEUE_FULL',
        `${LIMIT} messages wait behind an asynchronous schema, so one was dropped. Make the schema faster.`,
      );
    }
    const release = this.onWait();
    this.waiting++;
    this.idle = this.idle
      .then(check)
      .then(deliver, refuse)
      .then(() => {
        this.waiting--;
        release?.();
      });
  }
}
