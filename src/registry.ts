/*
 * The storage of one messenger.
 *
 *   buckets   address -> entries, oldest first     on(Ball), listen(Ball, x)  under the class
 *                     -> slots of the routes       listen(x)  under each method's name or class
 *                        that were built from it
 *   routes    slot -> route                        built at a send, expired by a change
 *   owners    listener or owner ~> its holds       weakly keyed
 *
 * A route's steps never change, so a send in progress keeps those that it began with.
 */
import { sendPlain } from './delivery.js';
import type { Entry, Hold, Terms } from './entry.js';
import { isObject } from './errors.js';
import type { Kind } from './kinds.js';
import type { Route } from './routes.js';
import { joinSignal, leaveSignal } from './signals.js';

// Lists that are filed as classes are, though no message belongs to them.
export const MIDDLEWARE = {} as Kind;
/** Channels, traces and links, which only need to end with the messenger. */
export const DEPENDENTS = {} as Kind;
/** Stays empty, but changes with each bare `onMsgX` listener. A minified class depends on it. */
export const BY_NAME = {} as Kind;

/** A class, or the name in an `onMsg` method. */
export type Address = Kind | string | undefined;

interface Bucket {
  readonly filed: Set<Entry>;
  readonly slots: Set<number>;
}

export class Registry {
  readonly routes: (Route | undefined)[] = [];
  private readonly buckets = new Map<Address, Bucket>();
  private readonly owners = new WeakMap<object, Hold>();
  private collected?: FinalizationRegistry<Entry>;

  add(entry: Entry, target: object, terms: Terms): Entry {
    const { owner, signal, weak } = terms;
    const older = this.owners.get(owner!);
    // Spelt out, so that they lie in the object itself and need no second allocation.
    const hold: Hold = { entry, target, owner, older, ...terms };
    entry.link = weak ? new WeakRef(hold) : hold;
    if (!weak) entry.target = target;
    if (older) older.newer = hold;
    if (owner) this.owners.set(owner, hold);
    // `remove`, not `unsubscribe`: an entry stopped alone loses its hold while its `rest` lives on.
    if (weak)
      (this.collected ??= new FinalizationRegistry((dead) => this.remove(dead))).register(
        hold,
        entry,
      );
    this.file(entry);
    if (signal) joinSignal(entry, signal);
    return entry;
  }

  /** Puts an open entry in its buckets or takes a closed one out, and expires the routes from them. */
  file(entry: Entry): void {
    for (const address of addressesOf(entry)) {
      const { filed, slots } = this.bucketAt(address);
      for (const slot of slots) {
        expire(this.routes[slot]);
        slots.delete(slot);
      }
      if (entry.link && address !== BY_NAME) filed.add(entry);
      else filed.delete(entry);
      if (!filed.size) this.buckets.delete(address);
    }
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
    leaveSignal(entry);
    this.file(entry);
    onClose?.();
  }

  /** The entries at an address, oldest first. The next change there expires this class's route. */
  read(address: Address, dependent: Kind): ReadonlySet<Entry> {
    const { filed, slots } = this.bucketAt(address);
    slots.add(dependent.slot!);
    return filed;
  }

  /** The open subscriptions that an object listens with or owns, newest first. */
  ownedBy(owner: object): Hold[] {
    const holds: Hold[] = [];
    for (let hold = this.owners.get(owner); hold; hold = hold.older) holds.push(hold);
    return holds;
  }

  /** Every entry, or every one that is filed by name. Some come more than once. */
  everyEntry(byName?: boolean): Entry[] {
    return [...this.buckets].flatMap(([address, { filed }]) =>
      byName && isObject(address) ? [] : [...filed],
    );
  }

  private bucketAt(address: Address): Bucket {
    if (!this.buckets.has(address))
      this.buckets.set(address, { filed: new Set(), slots: new Set() });
    return this.buckets.get(address)!;
  }
}

/** Makes every route be built afresh, for a change in how they run. */
export function dropRoutes(routes: (Route | undefined)[]): void {
  // Not `forEach`: the array is sparse, and as long as the number of classes ever sent.
  Object.values(routes).forEach(expire);
  routes.length = 0;
}

export function expire(route: Route | undefined): void {
  if (route?.fresh) {
    route.fresh = undefined;
    route.targets.fill(undefined);
    // Generated code holds its handlers.
    route.run = sendPlain;
  }
}

const addressesOf = ({ kinds, members }: Entry): Iterable<Address> =>
  kinds ??
  new Set(members!.flatMap<Address>(({ kinds, name }) => kinds ?? [name, name && BY_NAME]));
