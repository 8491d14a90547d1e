import { isThenable } from '../errors/values.js';
import { MessengerError } from '../index.js';
import type { Arrival } from './envelope.js';
import { applySchema } from './schema.js';

const LIMIT = 10_000;

/** Checks arrivals against their schemas, and keeps their order when a schema is asynchronous. */
export class Inbox {
  /** Settles when nothing waits any more. */
  idle: Promise<void> = Promise.resolve();
  waiting = 0;

  /** It throws what fails at once, and gives `refuse` what fails later. Neither function may throw. */
  add(
    arrival: Arrival,
    deliver: (checked: Arrival) => void,
    refuse: (error: unknown) => void,
  ): void {
    if (this.waiting >= LIMIT) {
      throw new MessengerError(
        'QUEUE_FULL',
        `${LIMIT} messages wait behind an asynchronous schema, so one was dropped. Make the schema faster.`,
      );
    }
    const checked = this.waiting > 0 ? undefined : applySchema(arrival);
    if (checked !== undefined && !isThenable(checked)) return deliver(checked);
    this.waiting++;
    // The first is taken up at once, so that its rejection is never left unhandled.
    const checking = checked
      ? Promise.resolve(checked)
      : this.idle.then(() => applySchema(arrival));
    this.idle = checking.then(deliver, refuse).then(() => {
      this.waiting--;
    });
  }
}
