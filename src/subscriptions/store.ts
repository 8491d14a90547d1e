/*
 * The subscriptions of one messenger.
 *
 *   class -----> subscriptions      on(Ball, f) and listen(Ball, x), under each class given
 *   name ------> subscriptions      listen(x), under each onMsg name and each decorator's class
 *   owner ~~~~~> subscribers        weakly keyed
 *
 *   subscription --> subscriber --> the function or listener, its filter, scheduler and signal
 *                ~~>                if it is weak
 */
import type { ClassInfo } from '../classes/class-info.js';
import type { Address } from '../listeners/handler-method.js';
import { requireWeakReferences } from '../runtime/weak-references.js';
import { FunctionIndex } from './function-index.js';
import { Owners } from './owners.js';
import {
  type NewSubscription,
  StoredSubscription,
  type Subscriber,
  type SubscriptionHome,
} from './stored-subscription.js';

/** Hears of each change, so that routes can follow it. Pausing is no change to a route. */
export interface StoreObserver {
  added(subscription: StoredSubscription): void;
  ended(subscription: StoredSubscription): void;
  aboutToNarrow(subscription: StoredSubscription): void;
}

export class SubscriptionStore implements SubscriptionHome {
  readonly owners = new Owners();
  /** A plain object, which other copies of the package can read without keeping this one alive. */
  readonly census = { subscriptions: 0 };
  private readonly byAddress = new Map<Address, Set<StoredSubscription>>();
  /** Made at a class's first `off`, so that only those who call it pay for it. */
  private readonly indexes = new Map<Address, FunctionIndex>();
  private collected: FinalizationRegistry<StoredSubscription> | undefined = undefined;

  constructor(private readonly observer: StoreObserver) {}

  add(given: NewSubscription): StoredSubscription {
    const { weak, signal } = given.options;
    if (weak)
      requireWeakReferences('"weak"', 'End the subscription yourself, or give it a signal.');
    const subscription = new StoredSubscription(this, given);
    const subscriber = subscription.subscriber!;
    for (const address of subscription.addresses) this.file(subscription, address);
    this.owners.add(subscriber);
    this.census.subscriptions++;
    if (weak) {
      this.collected ??= new FinalizationRegistry(end);
      this.collected.register(subscriber, subscription);
    }
    this.observer.added(subscription);
    if (signal?.aborted) subscription.unsubscribe();
    return subscription;
  }

  /** There is no subscriber if its owner was collected. */
  remove(subscription: StoredSubscription, subscriber: Subscriber | undefined): void {
    for (const address of subscription.addresses) this.unfile(subscription, subscriber, address);
    this.census.subscriptions--;
    if (subscriber !== undefined) this.owners.remove(subscriber);
    this.observer.ended(subscription);
  }

  /** Takes these classes from a subscription, which ends with its last. Says whether it had any. */
  removeClasses(subscription: StoredSubscription, unwanted: readonly ClassInfo[]): boolean {
    const classes = subscription.classes ?? [];
    const kept = classes.filter((info) => !unwanted.includes(info));
    if (kept.length === classes.length) return false;
    if (kept.length === 0) {
      subscription.unsubscribe();
    } else {
      this.observer.aboutToNarrow(subscription);
      for (const info of unwanted) this.unfile(subscription, subscription.subscriber, info);
      subscription.narrowTo(kept);
    }
    return true;
  }

  /** The `on` and `respond` subscriptions to this class that have this function or owner. */
  functionsOf(functionOrOwner: object, info: ClassInfo): StoredSubscription[] {
    const filed = this.byAddress.get(info);
    if (filed === undefined) return [];
    const index = this.indexes.get(info) ?? new FunctionIndex(filed);
    this.indexes.set(info, index);
    return index.find(functionOrOwner);
  }

  /** Every address that has a subscription. */
  addresses(): Address[] {
    return Array.from(this.byAddress.keys());
  }

  /** The live set, in no order to rely on. */
  under(address: Address): ReadonlySet<StoredSubscription> {
    return this.byAddress.get(address) ?? new Set();
  }

  /** The subscriptions under any of these addresses, oldest first. */
  filedUnder(addresses: readonly Address[]): StoredSubscription[] {
    const found = new Set<StoredSubscription>();
    for (const address of addresses) {
      for (const subscription of this.under(address)) found.add(subscription);
    }
    return Array.from(found).sort((a, b) => a.order - b.order);
  }

  /** Oldest first. */
  all(): StoredSubscription[] {
    return this.filedUnder(this.addresses());
  }

  private file(subscription: StoredSubscription, address: Address): void {
    const filed = this.byAddress.get(address);
    if (filed === undefined) this.byAddress.set(address, new Set([subscription]));
    else filed.add(subscription);
    if (this.indexes.size > 0) this.indexes.get(address)?.add(subscription);
  }

  private unfile(
    subscription: StoredSubscription,
    subscriber: Subscriber | undefined,
    address: Address,
  ): void {
    const filed = this.byAddress.get(address);
    filed?.delete(subscription);
    if (filed?.size === 0) this.byAddress.delete(address);
    if (this.indexes.size === 0) return;
    // What was collected cannot be looked up, so then the index is made anew.
    if (filed?.size && subscriber) this.indexes.get(address)?.remove(subscriber);
    else this.indexes.delete(address);
  }
}

// Not a closure in `add`, which would share its scope and so keep the first subscriber alive.
function end(subscription: StoredSubscription): void {
  subscription.unsubscribe();
}
