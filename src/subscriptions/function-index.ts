import type { StoredSubscription, Subscriber } from './stored-subscription.js';

/** The `on` and `respond` subscriptions to one class, by their function and by their owner. */
export class FunctionIndex {
  private readonly byKey = new WeakMap<object, Set<StoredSubscription>>();

  constructor(subscriptions: Iterable<StoredSubscription>) {
    for (const subscription of subscriptions) this.add(subscription);
  }

  add(subscription: StoredSubscription): void {
    const { subscriber, methods } = subscription;
    if (subscriber === undefined || methods !== undefined) return;
    for (const key of keysOf(subscriber)) {
      this.byKey.set(key, (this.byKey.get(key) ?? new Set()).add(subscription));
    }
  }

  remove(subscriber: Subscriber): void {
    for (const key of keysOf(subscriber)) this.byKey.get(key)?.delete(subscriber.subscription);
  }

  find(functionOrOwner: object): StoredSubscription[] {
    return Array.from(this.byKey.get(functionOrOwner) ?? []);
  }
}

function keysOf({ target, owner }: Subscriber): object[] {
  return owner === undefined ? [target] : [target, owner];
}
