import type { Subscriber } from './stored-subscription.js';

/**
 * The subscribers of each listener or owner. This is also what keeps a weak one alive. They form a
 * linked list, because nearly every owner has just one, and a Set for each would double the memory.
 */
export class Owners {
  private newest: WeakMap<object, Subscriber> | Map<object, Subscriber> = new Map();

  add(subscriber: Subscriber): void {
    // Only from the first weak subscription on, since a WeakMap makes joining much slower.
    if (subscriber.subscription.weak && this.newest instanceof Map)
      this.newest = new WeakMap(this.newest);
    const { owner } = subscriber;
    if (owner === undefined) return;
    const older = this.newest.get(owner);
    subscriber.older = older;
    if (older !== undefined) older.newer = subscriber;
    this.newest.set(owner, subscriber);
  }

  remove({ owner, older, newer }: Subscriber): void {
    if (owner === undefined) return;
    if (older !== undefined) older.newer = newer;
    if (newer !== undefined) newer.older = older;
    else if (older !== undefined) this.newest.set(owner, older);
    else this.newest.delete(owner);
  }

  /** Newest first. */
  subscribersOf(owner: object): Subscriber[] {
    const subscribers: Subscriber[] = [];
    for (let each = this.newest.get(owner); each !== undefined; each = each.older) {
      subscribers.push(each);
    }
    return subscribers;
  }
}
