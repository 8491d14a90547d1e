import type { ClassInfo } from '../classes/class-info.js';
import type { Warnings } from '../errors/warnings.js';
import type { Address } from '../listeners/handler-method.js';
import { hasMinifiedAncestry, lostName, warnOfLostName } from '../listeners/lost-names.js';
import type { Guard } from '../loops/loop.js';
import type { StoreObserver, SubscriptionStore } from '../subscriptions/store.js';
import type { StoredSubscription } from '../subscriptions/stored-subscription.js';
import { addressesOf } from './matching.js';
import { Route } from './route.js';
import { RouteCache } from './route-cache.js';

/** A route keeps its class alive, so past this many the oldest is set aside. */
const MOST_ROUTES = 512;

/** The routes of one messenger. Each is built at its class's first send, and then follows changes. */
export class Routes implements StoreObserver {
  readonly cache = new RouteCache();
  /** Oldest first. */
  private readonly byClass = new Map<ClassInfo, Route>();
  /** The routes that a subscription filed under an address may be on. */
  private readonly byAddress = new Map<Address, Route[]>();
  /** The routes of classes that any `onMsg` method may have been meant for. */
  private readonly minified = new Set<Route>();
  /** These keep no class alive, but follow no change either: the next one discards them all. */
  private setAside: WeakMap<ClassInfo, Route> | undefined = undefined;
  private changes = 0;

  constructor(
    private readonly warnings: Warnings,
    private readonly guard: Guard,
  ) {}

  /** The class's route, ready for a send, if it has one. */
  find(info: ClassInfo): Route | undefined {
    const route = this.byClass.get(info);
    if (route === undefined) return this.setAside?.get(info);
    if (!route.isSorted) route.tidy();
    this.cache.add(route);
    return route;
  }

  /** Rule 6, for every listener that the class meets. It comes before `build`. */
  warnOfLostNames(info: ClassInfo, store: SubscriptionStore): void {
    const addresses = watchedAddresses(info);
    const names = hasMinifiedAncestry(info)
      ? Array.from(store.shelves.keys()).filter((address) => typeof address === 'string')
      : [];
    for (const { methods } of store.filedUnder(addresses.concat(names))) {
      if (methods !== undefined) warnOfLostName(this.warnings, methods, info);
    }
  }

  build(info: ClassInfo, store: SubscriptionStore): Route {
    if (this.byClass.size >= MOST_ROUTES) this.setOldestAside();
    const route = new Route(info, this.guard);
    for (const subscription of store.filedUnder(addressesOf(info))) route.add(subscription);
    this.byClass.set(info, route);
    for (const address of watchedAddresses(info)) {
      const routes = this.byAddress.get(address);
      if (routes === undefined) this.byAddress.set(address, [route]);
      else routes.push(route);
    }
    if (hasMinifiedAncestry(info)) this.minified.add(route);
    return this.find(info)!;
  }

  added(subscription: StoredSubscription): void {
    this.forEachReached(subscription, (route) => {
      route.add(subscription);
      if (!route.isSorted) this.cache.remove(route);
      this.dropIfNameIsLost(route, subscription);
    });
    if (subscription.classes !== undefined) return;
    for (const route of this.minified) this.dropIfNameIsLost(route, subscription);
  }

  ended(subscription: StoredSubscription): void {
    this.forEachReached(subscription, (route) => route.noteEnded());
  }

  paused(subscription: StoredSubscription): void {
    this.forEachReached(subscription, (route) => route.dropShortcut());
  }

  aboutToNarrow(subscription: StoredSubscription): void {
    this.forEachReached(subscription, (route) => this.drop(route));
  }

  /** For when sends have to go through something new: middleware, a trace or `/jit`. */
  dropShortcuts(): void {
    for (const route of this.byClass.values()) route.dropShortcut();
  }

  /** Whether the route hears of changes. */
  follows(route: Route): boolean {
    return this.byClass.get(route.info) === route;
  }

  clear(): void {
    this.setAside = undefined;
    for (const route of this.byClass.values()) this.drop(route);
  }

  /** The routes that a subscription may be on, each once, though several addresses lead to it. */
  private forEachReached(subscription: StoredSubscription, action: (route: Route) => void): void {
    const change = ++this.changes;
    this.setAside = undefined;
    for (const address of subscription.addresses) {
      const routes = this.byAddress.get(address);
      if (routes === undefined) continue;
      for (const route of routes) {
        if (route.lastChange === change) continue;
        route.lastChange = change;
        action(route);
      }
    }
  }

  /** The class's next send then builds its route again, and so gives the warning. */
  private dropIfNameIsLost(route: Route, { methods }: StoredSubscription): void {
    const lost = methods && lostName(methods, route.info);
    if (lost !== undefined && !this.warnings.givenFor(lost).includes('LOST_NAME')) this.drop(route);
  }

  private setOldestAside(): void {
    const oldest: Route = this.byClass.values().next().value!;
    this.drop(oldest);
    oldest.tidy();
    (this.setAside ??= new WeakMap()).set(oldest.info, oldest);
  }

  private drop(route: Route): void {
    route.dropShortcut();
    this.byClass.delete(route.info);
    this.cache.remove(route);
    this.minified.delete(route);
    for (const address of watchedAddresses(route.info)) {
      // A copy, since a change may be on its way through the list.
      const others = this.byAddress.get(address)?.filter((each) => each !== route);
      if (others?.length) this.byAddress.set(address, others);
      else this.byAddress.delete(address);
    }
  }
}

/** The class's addresses, and the names that it may have had before a bundler numbered it. */
function watchedAddresses(info: ClassInfo): Address[] {
  return addressesOf(info).concat(info.ancestry.flatMap((each) => each.nameWithoutDigits ?? []));
}
