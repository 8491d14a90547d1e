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

/** Hears of each change, so that routes can follow it. */
export interface StoreObserver {
  added(subscription: StoredSubscription): void;
  ended(subscription: StoredSubscription): void;
  paused(subscription: StoredSubscription): void;
  aboutToNarrow(subscription: StoredSubscription): void;
}

/** The subscriptions under one address. */
interface Shelf {
  /** Oldest first. Those that have left stay until they are half, since a Set is slower to join. */
  subscriptions: StoredSubscription[];
  /** How many have not left. */
  size: number;
  /** Made at the first `off`, so that only those who call it pay for it. */
  index: FunctionIndex | undefined;
}

export class SubscriptionStore implements SubscriptionHome {
  readonly owners = new Owners();
  /** A plain object, which other copies of the package can read without keeping this one alive. */
  readonly census = { subscriptions: 0 };
  readonly shelves = new Map<Address, Shelf>();
  private collected: FinalizationRegistry<StoredSubscription> | undefined = undefined;

  constructor(readonly observer: StoreObserver) {}

  add(given: NewSubscription): StoredSubscription {
    const { weak, signal } = given.options;
    if (weak)
      requireWeakReferences('"weak"', 'End the subscription yourself, or give it a signal.');
    const subscription = new StoredSubscription(this, given);
    const subscriber = subscription.subscriber!;
    for (const address of subscription.addresses) this.file(subscription, address);
    if (weak) {
      this.owners.holdWeakly();
      this.collected ??= new FinalizationRegistry(end);
      this.collected.register(subscriber, subscription);
    }
    this.owners.add(subscriber);
    this.census.subscriptions++;
    this.observer.added(subscription);
    if (signal?.aborted) subscription.unsubscribe();
    return subscription;
  }

  /** There is no subscriber if its owner was collected. */
  remove(subscription: StoredSubscription, subscriber: Subscriber | undefined): void {
    for (const address of subscription.addresses) this.unfile(subscriber, address);
    if (subscriber !== undefined) this.owners.remove(subscriber);
    this.census.subscriptions--;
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
      subscription.narrowTo(kept);
      for (const info of classes)
        if (!kept.includes(info)) this.unfile(subscription.subscriber, info);
    }
    return true;
  }

  /** The `on` and `respond` subscriptions to this class that have this function or owner. */
  functionsOf(functionOrOwner: object, info: ClassInfo): StoredSubscription[] {
    const shelf = this.shelves.get(info);
    if (shelf === undefined) return [];
    shelf.index ??= new FunctionIndex(this.under(info));
    return shelf.index.find(functionOrOwner);
  }

  /** The subscriptions under any of these addresses, oldest first. */
  filedUnder(addresses: Iterable<Address>): StoredSubscription[] {
    const found = new Set(Array.from(addresses).flatMap((address) => this.under(address)));
    return Array.from(found).sort((a, b) => a.order - b.order);
  }

  all(): StoredSubscription[] {
    return this.filedUnder(this.shelves.keys());
  }

  private under(address: Address): StoredSubscription[] {
    const isThere = ({ state, isNarrowed, addresses }: StoredSubscription): boolean =>
      state !== 'closed' && (!isNarrowed || addresses.includes(address));
    return this.shelves.get(address)?.subscriptions.filter(isThere) ?? [];
  }

  private file(subscription: StoredSubscription, address: Address): void {
    const shelf = this.shelves.get(address);
    if (shelf === undefined) {
      this.shelves.set(address, { subscriptions: [subscription], size: 1, index: undefined });
      return;
    }
    shelf.subscriptions.push(subscription);
    shelf.size++;
    shelf.index?.add(subscription);
  }

  private unfile(subscriber: Subscriber | undefined, address: Address): void {
    const shelf = this.shelves.get(address)!;
    // What was collected cannot be looked up, so then the index is made anew.
    if (subscriber === undefined) shelf.index = undefined;
    else shelf.index?.remove(subscriber);
    if (--shelf.size === 0) this.shelves.delete(address);
    else if (shelf.size * 2 <= shelf.subscriptions.length)
      shelf.subscriptions = this.under(address);
  }
}

// Not a closure in `add`, which would share its scope and so keep the first subscriber alive.
function end(subscription: StoredSubscription): void {
  subscription.unsubscribe();
}
