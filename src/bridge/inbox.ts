import { isThenable } from '../errors/values.js';
import { MessengerError } from '../index.js';
import type { Arrival } from './envelope.js';
import { applySchema } from './schema.js';

const LIMIT = 10_000;

/** Checks arrivals against their schemas, and keeps their order when a schema is asynchronous. */
export class Inbox {
  /** Settles when nothing waits any more. */
  idle: Promise<void> = Promise.resolve();
  private waiting = 0;

  /** Neither function may throw. */
  constructor(
    private readonly deliver: (arrival: Arrival) => void,
    private readonly report: (error: unknown) => void,
  ) {}

  add(arrival: Arrival): void {
    if (this.waiting >= LIMIT) {
      throw new MessengerError(
        'QUEUE_FULL',
        `${LIMIT} messages wait behind an asynchronous schema, so one was dropped. Make the schema faster.`,
      );
    }
    const checked = this.waiting ? undefined : applySchema(arrival);
    if (checked && !isThenable(checked)) return this.deliver(checked);
    this.waiting++;
    // The first is taken up at once, so that its rejection is never left unhandled.
    this.idle = (checked ? Promise.resolve(checked) : this.idle.then(() => applySchema(arrival)))
      .then(this.deliver, this.report)
      .then(() => void this.waiting--);
  }
}
