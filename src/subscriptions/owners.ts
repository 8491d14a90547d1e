import type { Subscriber } from './stored-subscription.js';

/**
 * The subscribers of each listener or owner. This is also what keeps a weak one alive. They form a
 * linked list, because nearly every owner has just one, and a Set for each would double the memory.
 */
export class Owners {
  private newestByOwner: WeakMap<object, Subscriber> | Map<object, Subscriber> = new Map();

  /** Only from the first weak subscription on, since a WeakMap makes joining much slower. */
  holdWeakly(): void {
    if (this.newestByOwner instanceof Map) this.newestByOwner = new WeakMap(this.newestByOwner);
  }

  add(subscriber: Subscriber): void {
    const { owner } = subscriber;
    if (owner === undefined) return;
    const older = this.newestByOwner.get(owner);
    subscriber.older = older;
    if (older !== undefined) older.newer = subscriber;
    this.newestByOwner.set(owner, subscriber);
  }

  remove({ owner, older, newer }: Subscriber): void {
    if (owner === undefined) return;
    if (older !== undefined) older.newer = newer;
    if (newer !== undefined) newer.older = older;
    else if (older !== undefined) this.newestByOwner.set(owner, older);
    else this.newestByOwner.delete(owner);
  }

  /** Newest first. */
  subscribersOf(owner: object): Subscriber[] {
    const subscribers: Subscriber[] = [];
    for (let each = this.newestByOwner.get(owner); each !== undefined; each = each.older) {
      subscribers.push(each);
    }
    return subscribers;
  }
}
