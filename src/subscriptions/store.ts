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
  private readonly byAddress = new Map<Address, Set<StoredSubscription>>();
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
    for (const address of subscription.addresses) this.unfile(subscription, address);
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
      for (const info of unwanted) this.unfile(subscription, info);
      subscription.narrowTo(kept);
    }
    return true;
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
  }

  private unfile(subscription: StoredSubscription, address: Address): void {
    const filed = this.byAddress.get(address);
    filed?.delete(subscription);
    if (filed?.size === 0) this.byAddress.delete(address);
  }
}

// Not a closure in `add`, which would share its scope and so keep the first subscriber alive.
function end(subscription: StoredSubscription): void {
  subscription.unsubscribe();
}
