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
import type { BucketKey } from '../listeners/handler-method.js';
import type { Routes } from '../routing/routes.js';
import { requireWeakReferences } from '../runtime.js';
import {
  type NewSubscription,
  StoredSubscription,
  type Subscriber,
} from './stored-subscription.js';

/** The subscriptions under one class or name. */
interface Bucket {
  /** Oldest first. Those that have left stay until they are half, since a Set is slower to join. */
  readonly subscriptions: StoredSubscription[];
  /** How many have not left. */
  size: number;
  /** The same, by function and by owner. Made at an `off`, so that only those who call it pay. */
  index?: WeakMap<object, StoredSubscription[]>;
}

export class SubscriptionStore {
  /** The `order` of the next subscription. */
  nextOrder = 0;
  readonly owners = new Owners();
  /** A plain object, which other copies of the package can read without keeping this one alive. */
  readonly count = { subscriptions: 0 };
  readonly buckets = new Map<BucketKey, Bucket>();
  private collected: FinalizationRegistry<StoredSubscription> | undefined;

  constructor(readonly routes: Routes) {}

  add(given: NewSubscription): StoredSubscription {
    const { weak, signal } = given.options;
    if (weak)
      requireWeakReferences('"weak"', 'End the subscription yourself, or give it a signal.');
    const subscription = new StoredSubscription(this, given);
    const subscriber = subscription.subscriber!;
    for (const key of subscription.bucketKeys) addToBucket(this.buckets, key, subscription);
    if (weak) {
      this.collected ??= new FinalizationRegistry(end);
      this.collected.register(subscriber, subscription);
    }
    this.owners.add(subscriber);
    this.count.subscriptions++;
    this.routes.added(subscription);
    if (signal?.aborted) subscription.unsubscribe();
    return subscription;
  }

  /** There is no subscriber if its owner was collected. */
  remove(subscription: StoredSubscription, subscriber: Subscriber | undefined): void {
    for (const key of subscription.bucketKeys) removeFromBucket(this.buckets, key);
    if (subscriber !== undefined) this.owners.remove(subscriber);
    this.count.subscriptions--;
    this.routes.ended(subscription);
  }

  /** Takes these classes from a subscription, which ends with its last. Says whether it had any. */
  removeClasses(subscription: StoredSubscription, unwanted: readonly ClassInfo[]): boolean {
    const classes = subscription.classes ?? [];
    const kept = classes.filter((info) => !unwanted.includes(info));
    if (kept.length === classes.length) return false;
    if (kept.length === 0) {
      subscription.unsubscribe();
    } else {
      this.routes.dropReached(subscription);
      subscription.narrowTo(kept);
      for (const info of classes) if (!kept.includes(info)) removeFromBucket(this.buckets, info);
    }
    return true;
  }

  /** The `on` and `respond` subscriptions to this class with this function or owner, for ending. */
  takeFunctionsOf(functionOrOwner: object, info: ClassInfo): StoredSubscription[] {
    const bucket = this.buckets.get(info);
    if (bucket !== undefined && bucket.index === undefined) {
      bucket.index = new WeakMap();
      for (const subscription of bucket.subscriptions) addToIndex(bucket, subscription);
    }
    const found = stillUnder(info, bucket?.index!.get(functionOrOwner));
    bucket?.index!.delete(functionOrOwner);
    return found;
  }

  /** The subscriptions in any of these buckets, or all, oldest first. */
  inBuckets(keys: Iterable<BucketKey> = this.buckets.keys()): StoredSubscription[] {
    const found = Array.from(keys).flatMap((key) =>
      stillUnder(key, this.buckets.get(key)?.subscriptions),
    );
    return Array.from(new Set(found)).sort((a, b) => a.order - b.order);
  }
}

function addToBucket(
  buckets: Map<BucketKey, Bucket>,
  key: BucketKey,
  subscription: StoredSubscription,
): void {
  const bucket = buckets.get(key);
  if (bucket === undefined) {
    buckets.set(key, { subscriptions: [subscription], size: 1 });
  } else {
    bucket.subscriptions.push(subscription);
    bucket.size++;
    addToIndex(bucket, subscription);
  }
}

function removeFromBucket(buckets: Map<BucketKey, Bucket>, key: BucketKey): void {
  const bucket = buckets.get(key)!;
  const size = --bucket.size;
  if (size === 0) buckets.delete(key);
  else if (size * 2 <= bucket.subscriptions.length)
    buckets.set(key, { subscriptions: stillUnder(key, bucket.subscriptions), size });
}

function addToIndex({ index }: Bucket, subscription: StoredSubscription): void {
  if (index === undefined || subscription.methods !== undefined) return;
  for (const key of [subscription.target, subscription.subscriber?.owner]) {
    if (key === undefined) continue;
    if (!index.has(key)) index.set(key, []);
    index.get(key)!.push(subscription);
  }
}

function stillUnder(
  key: BucketKey,
  subscriptions: StoredSubscription[] = [],
): StoredSubscription[] {
  return subscriptions.filter(
    (each) => each.state !== 'closed' && (!each.isNarrowed || each.bucketKeys.includes(key)),
  );
}

// Not a closure in `add`, which would share its scope and so keep the first subscriber alive.
function end(subscription: StoredSubscription): void {
  subscription.unsubscribe();
}

/**
 * The subscribers of each listener or owner. This is also what keeps a weak one alive. They form a
 * linked list, because nearly every owner has just one, and a Set for each would double the memory.
 */
class Owners {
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
