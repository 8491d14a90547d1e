/*
 * The storage of one messenger.
 *
 *   buckets   address -> entries, oldest first     on(Ball), listen(Ball, x)  under the class
 *                     -> slots of the routes       listen(x)  under each method's name or class
 *                        that were built from it
 *   routes    slot -> route                        built at a send, dropped by a change
 *   owners    listener or owner ~> its holds       weakly keyed
 *
 * A route is never added to, only dropped, so a send in progress keeps the one it began with.
 */
import { sendPlain } from './delivery.js';
import type { Entry, Hold, Terms } from './entry.js';
import type { Kind } from './kinds.js';
import type { Route } from './routes.js';

// Lists that are filed as classes are, though no message belongs to them.
export const MIDDLEWARE = {} as Kind;
export const CHANNELS = {} as Kind;
/** Every `listen(listener)` that has `onMsgX` methods. Only a minified class looks here. */
export const BY_NAME = {} as Kind;

/** A class, or the name in an `onMsg` method. */
export type Address = Kind | string | undefined;

interface Bucket {
  readonly entries: Set<Entry>;
  readonly slots: Set<number>;
}

export class Registry {
  readonly routes: (Route | undefined)[] = [];
  private readonly buckets = new Map<Address, Bucket>();
  private readonly owners = new WeakMap<object, Hold>();
  private collected?: FinalizationRegistry<Entry>;

  add(entry: Entry, target: object, terms: Terms): Entry {
    const { owner, signal, weak } = terms;
    const hold: Hold = { entry, target, ...terms };
    entry.link = weak ? new WeakRef(hold) : hold;
    if (!weak) entry.target = target;
    entry.active = true;
    if (owner) {
      hold.older = this.owners.get(owner);
      if (hold.older) hold.older.newer = hold;
      this.owners.set(owner, hold);
    }
    if (weak) {
      this.collected ??= new FinalizationRegistry((dead) => dead.unsubscribe());
      this.collected.register(hold, entry, entry);
    }
    for (const address of addressesOf(entry)) this.change(address).add(entry);
    if (signal) {
      entry.signal = new WeakRef(signal);
      signal.addEventListener('abort', entry);
      if (signal.aborted) this.remove(entry);
    }
    return entry;
  }

  /** Drops the routes that an entry is on. */
  touch(entry: Entry): void {
    if (entry.link) for (const address of addressesOf(entry)) this.change(address);
  }

  remove(entry: Entry): void {
    if (!entry.link) return;
    // There is no hold if its owner was collected.
    const { owner, older, newer, onClose } = entry.hold ?? {};
    entry.link = entry.target = undefined;
    entry.active = false;
    if (older) older.newer = newer;
    if (newer) newer.older = older;
    else if (owner) this.owners.set(owner, older!);
    this.collected?.unregister(entry);
    entry.signal?.deref()?.removeEventListener('abort', entry);
    for (const address of addressesOf(entry)) {
      const entries = this.change(address);
      entries.delete(entry);
      if (!entries.size) this.buckets.delete(address);
    }
    onClose?.();
  }

  /** The entries at an address, oldest first. The next change there drops this class's route. */
  read(address: Address, dependent: Kind): ReadonlySet<Entry> {
    const { entries, slots } = this.bucketAt(address);
    slots.add(dependent.slot!);
    return entries;
  }

  /** The open subscriptions that an object listens with or owns, newest first. */
  ownedBy(owner: object): Hold[] {
    const holds: Hold[] = [];
    for (let hold = this.owners.get(owner); hold; hold = hold.older) holds.push(hold);
    return holds;
  }

  /** Every entry, some more than once. */
  all(): Entry[] {
    return [...this.buckets.values()].flatMap((bucket) => [...bucket.entries]);
  }

  private bucketAt(address: Address): Bucket {
    if (!this.buckets.has(address))
      this.buckets.set(address, { entries: new Set(), slots: new Set() });
    return this.buckets.get(address)!;
  }

  /** The entries at an address, once the routes built from them are dropped. */
  private change(address: Address): Set<Entry> {
    const { entries, slots } = this.bucketAt(address);
    for (const slot of slots) {
      expire(this.routes[slot]);
      slots.delete(slot);
    }
    return entries;
  }
}

export function expire(route: Route | undefined): void {
  if (route?.type) {
    route.type = undefined;
    route.targets.fill(undefined);
    // Generated code holds its handlers.
    route.run = sendPlain;
  }
}

function addressesOf({ kinds, members }: Entry): Iterable<Address> {
  return (
    kinds ??
    new Set(members!.flatMap<Address>(({ kinds, name }) => kinds ?? [name, name && BY_NAME]))
  );
}
