// The route of each message class: building it, finding it, and keeping it current.
import { classOfMessage } from '../classes/arguments.js';
import { type ClassInfo, type Marked, namesVersion } from '../classes/class-info.js';
import type { MessageBase } from '../classes/message-types.js';
import type { Dispatcher } from '../dispatcher.js';
import type { BucketKey } from '../listeners/handler-method.js';
import { mayBeRenamed, warnOfLostNames } from '../listeners/lost-names.js';
import { warnOfMisspelt } from '../listeners/unknown-methods.js';
import type { Guard } from '../loop-guard.js';
import type { SubscriptionStore } from '../subscriptions/store.js';
import type { StoredSubscription } from '../subscriptions/stored-subscription.js';
import { bucketKeysOf, compareSteps, type Step, stepsOf } from './matching.js';

/** A route keeps its class alive, so past this many the oldest is set aside. */
const MOST_ROUTES = 512;

/** Refuses what is no message, and a disposed messenger. */
export function routeOf(dispatcher: Dispatcher, message: MessageBase): Route {
  const cached = dispatcher.routes.cache.forMessage(message);
  return cached ?? routeOfClass(dispatcher, classOfMessage(message));
}

export function routeOfClass(dispatcher: Dispatcher, info: ClassInfo): Route {
  const { routes, store } = dispatcher;
  const known = routes.find(info);
  if (known !== undefined) return known;
  dispatcher.warnOfOtherCopies?.();
  if (mayBeRenamed(info)) warnOfLostNames(dispatcher, info);
  warnOfMisspelt(dispatcher, info);
  // `onWarning` may have done anything, such as disposing, or sending this very class.
  dispatcher.checkOpen();
  return routes.find(info) ?? routes.build(info, store);
}

/** The routes of one messenger. Each is built at its class's first send, and then follows changes. */
export class Routes {
  readonly cache = new RouteCache();
  /** Those that follow changes, oldest first. */
  readonly byClass = new Map<ClassInfo, Route>();
  /** The routes that the subscriptions of each bucket may be on. Replaced, never changed. */
  private readonly byBucket = new Map<BucketKey, readonly Route[]>();
  /** The routes of classes that a bundler may have renamed. */
  readonly renamed = new Set<Route>();
  /** These keep no class alive, but follow no change either: the next one discards them all. */
  private setAside: WeakMap<ClassInfo, Route> | undefined = undefined;

  constructor(private readonly guard: Guard) {}

  /** The class's route, ready for a send, if it has one. */
  find(info: ClassInfo): Route | undefined {
    if (this.cache.namesVersion !== namesVersion) this.clear();
    const route = this.byClass.get(info);
    if (route === undefined) return this.setAside?.get(info);
    if (!route.isSorted) route.tidy();
    this.cache.add(route);
    return route;
  }

  build(info: ClassInfo, store: SubscriptionStore): Route {
    if (this.byClass.size >= MOST_ROUTES) {
      const oldest: Route = this.byClass.values().next().value!;
      this.drop(oldest);
      oldest.tidy();
      (this.setAside ??= new WeakMap()).set(oldest.info, oldest);
    }
    const route = new Route(info, this.guard);
    for (const subscription of store.inBuckets(bucketKeysOf(info))) route.add(subscription);
    this.byClass.set(info, route);
    for (const key of bucketKeysOf(info)) {
      this.byBucket.set(key, [...(this.byBucket.get(key) ?? []), route]);
    }
    if (mayBeRenamed(info)) this.renamed.add(route);
    return this.find(info)!;
  }

  added(subscription: StoredSubscription): void {
    this.forEachReached(subscription, (route) => {
      route.add(subscription);
      if (!route.isSorted) this.cache.remove(route);
    });
  }

  ended(subscription: StoredSubscription): void {
    this.forEachReached(subscription, (route) => route.noteEnded());
  }

  paused(subscription: StoredSubscription): void {
    this.forEachReached(subscription, (route) => route.dropShortcut());
  }

  dropReached(subscription: StoredSubscription): void {
    this.forEachReached(subscription, (route) => this.drop(route));
  }

  /** For when sends have to go through something new: middleware, or an observer. */
  dropShortcuts(): void {
    for (const route of this.byClass.values()) route.dropShortcut();
  }

  clear(): void {
    this.setAside = undefined;
    for (const route of this.byClass.values()) this.drop(route);
    // A route may be under a name that its class has lost.
    this.byBucket.clear();
    this.cache.namesVersion = namesVersion;
  }

  /** The routes that a subscription may be on, once for each of its buckets that leads there. */
  private forEachReached(subscription: StoredSubscription, action: (route: Route) => void): void {
    this.setAside = undefined;
    for (const key of subscription.bucketKeys) {
      this.byBucket.get(key)?.forEach(action);
    }
  }

  drop(route: Route): void {
    route.dropShortcut();
    this.byClass.delete(route.info);
    this.cache.remove(route);
    this.renamed.delete(route);
    for (const key of bucketKeysOf(route.info)) {
      const others = this.byBucket.get(key)?.filter((each) => each !== route);
      if (others?.length) this.byBucket.set(key, others);
      else this.byBucket.delete(key);
    }
  }
}

/** The handlers and responders of one concrete class, in delivery order. */
export class Route {
  /**
   * Only ever appended to, or replaced. So a send that has read the array and its length keeps the
   * steps that it began with. Ended steps stay for a while, and sends pass over them.
   */
  steps: Step[] = [];
  /** False until the next `tidy`, once a step has joined that does not go last. */
  isSorted = true;
  // The class's, within easy reach of the look-up.
  readonly id: number;
  readonly type: unknown;
  /** The shortcut: a flat list of the handlers, if all are plain functions. A change drops it. */
  functions: (((message: MessageBase) => unknown) | undefined)[] | undefined = undefined;
  /** What `compileRoute` gave in place of the delivery loop. A change drops it. */
  compiled: ((message: MessageBase) => boolean) | undefined = undefined;
  /** How often `compileRoute` has been asked. */
  sends = 0;
  /** The plain sends that took the delivery loop. */
  sendsSinceChange = 0;
  private fixed: readonly Step[] | undefined = undefined;
  /** The subscriptions that have ended since the last `tidy`. */
  private ended = 0;
  /** The subscriptions that `mayRepeat` is true for. */
  private repeaters: StoredSubscription[] = [];

  constructor(
    readonly info: ClassInfo,
    readonly guard: Guard,
  ) {
    this.id = info.id;
    this.type = info.prototype.constructor;
  }

  /** Whether two steps may lead to one method, so that a send has to remember what it has run. */
  get mayRepeat(): boolean {
    return this.repeaters.length > 0;
  }

  /** The steps as they are now, for a send that reads them later. Sends share it until a change. */
  get fixedSteps(): readonly Step[] {
    return (this.fixed ??= this.steps.slice());
  }

  add(subscription: StoredSubscription): void {
    const { steps } = this;
    const first = steps.length;
    // Several of its buckets may lead here.
    if (first > 0 && steps[first - 1]!.subscription === subscription) return;
    stepsOf(subscription, this.info, steps);
    if (steps.length === first) return;
    for (let index = Math.max(first, 1); index < steps.length; index++) {
      if (compareSteps(steps[index - 1]!, steps[index]!) > 0) this.isSorted = false;
    }
    const hasSeveral = steps.length > first + 1 || subscription.subscriber?.older;
    if (hasSeveral && repeatsMethod(subscription, this.info)) {
      this.repeaters.push(subscription);
    }
    this.noteChange();
  }

  noteEnded(): void {
    // Waiting for an eighth makes ending a subscription take constant time on average.
    if (++this.ended * 8 > this.steps.length) this.tidy();
    this.noteChange();
  }

  /** Replaces the steps with a copy that is in order, and has none that has ended. */
  tidy(): void {
    this.steps = this.steps.filter((step) => step.subscription.state !== 'closed');
    if (!this.isSorted) this.steps.sort(compareSteps);
    this.isSorted = true;
    this.ended = 0;
    this.repeaters = this.repeaters.filter((subscription) => subscription.state !== 'closed');
  }

  /** Emptied too, so that a send that is on it leaves it. */
  dropShortcut(): void {
    this.functions?.fill(undefined);
    this.functions = undefined;
  }

  noteChange(): void {
    this.fixed = undefined;
    this.dropShortcut();
    this.compiled = undefined;
    this.sendsSinceChange = 0;
  }
}

/** Whether a listener's subscription, with its older ones, reaches a method twice. */
function repeatsMethod({ methods, subscriber }: StoredSubscription, sent: ClassInfo): boolean {
  if (methods === undefined) return false;
  const steps: Step[] = [];
  for (let each = subscriber; each !== undefined; each = each.older) {
    if (each.subscription.methods) stepsOf(each.subscription, sent, steps);
  }
  return new Set(steps.map((step) => step.method!.key)).size < steps.length;
}

const LEAST_SLOTS = 8;
const MOST_SLOTS = 1024;

/**
 * Finds a message's route by the id on its prototype. A `WeakMap` in its place makes a send to a few
 * handlers about a fifth slower, and `Object.getPrototypeOf` costs more still.
 */
class RouteCache {
  /** That of the names by which the routes were built. */
  namesVersion = namesVersion;
  /** Its length is a power of two, and a class's slot is the low bits of its id. */
  private slots = emptySlots(LEAST_SLOTS);

  /** Takes anything, since a send has not checked its message yet. */
  forMessage(message: unknown): Route | undefined {
    if (message === undefined || message === null) return undefined;
    const { slots } = this;
    const id = (message as Marked)['boo-messenger'];
    const route = slots[id & (slots.length - 1)];
    // Classes may share a slot, and one that the library has not met inherits its parent's id.
    return route !== undefined &&
      route.id === id &&
      route.type === (message as Marked).constructor &&
      this.namesVersion === namesVersion
      ? route
      : undefined;
  }

  add(route: Route): void {
    const taken = this.slots[route.id & (this.slots.length - 1)];
    // The routes that this loses come back at their next send.
    if (taken && taken !== route && this.slots.length < MOST_SLOTS)
      this.slots = emptySlots(this.slots.length * 2);
    this.slots[route.id & (this.slots.length - 1)] = route;
  }

  /** It may empty another route's slot, which comes back likewise. */
  remove(route: Route): void {
    this.slots[route.id & (this.slots.length - 1)] = undefined;
  }
}

function emptySlots(length: number): (Route | undefined)[] {
  return new Array<Route | undefined>(length).fill(undefined);
}
