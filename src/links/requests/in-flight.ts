import { MessengerError } from '../../core/index.js';
import { Jobs } from '../../extras/waiting.js';

/** At each end of a link. */
export const MAX_IN_FLIGHT = 10_000;

/**
 * The requests in flight, by number. It is not a Map, whose outgrown tables would keep finished
 * requests alive until a full garbage collection. That cost a fifth of a round trip.
 */
export class InFlight<T extends { readonly number: number }> extends Jobs {
  private next = 0;
  private readonly items: Record<number, T> = Object.create(null);

  newNumber(): number {
    return this.next++;
  }

  add(item: T): void {
    this.items[item.number] = item;
    this.start();
  }

  has(number: number): boolean {
    return this.items[number] !== undefined;
  }

  /** Undefined if it has gone already. */
  take(number: number): T | undefined {
    const item = this.items[number];
    if (item === undefined) return undefined;
    delete this.items[number];
    this.end();
    return item;
  }

  all(): T[] {
    return Object.values(this.items);
  }
}

export function tooMany(state: string): MessengerError {
  return new MessengerError(
    'QUEUE_FULL',
    `${MAX_IN_FLIGHT} requests ${state}, so one more was refused. Ask fewer at a time.`,
  );
}
