import type { ClassInfo } from '../classes/class-info.js';
import type { Address } from '../listeners/handler-method.js';
import { mayBeRenamed } from '../listeners/lost-names.js';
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
  /** Those that follow changes, oldest first. */
  readonly byClass = new Map<ClassInfo, Route>();
  /** The routes that a subscription filed under an address may be on. Replaced, never changed. */
  private readonly byAddress = new Map<Address, readonly Route[]>();
  /** The routes of classes that a bundler may have renamed. */
  readonly renamed = new Set<Route>();
  /** These keep no class alive, but follow no change either: the next one discards them all. */
  private setAside: WeakMap<ClassInfo, Route> | undefined = undefined;

  constructor(private readonly guard: Guard) {}

  /** The class's route, ready for a send, if it has one. */
  find(info: ClassInfo): Route | undefined {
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
    for (const subscription of store.filedUnder(addressesOf(info))) route.add(subscription);
    this.byClass.set(info, route);
    for (const address of addressesOf(info)) {
      this.byAddress.set(address, [...(this.byAddress.get(address) ?? []), route]);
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

  clear(): void {
    this.setAside = undefined;
    for (const route of this.byClass.values()) this.drop(route);
  }

  /** The routes that a subscription may be on, once for each address that leads there. */
  private forEachReached(subscription: StoredSubscription, action: (route: Route) => void): void {
    this.setAside = undefined;
    for (const address of subscription.addresses) {
      this.byAddress.get(address)?.forEach(action);
    }
  }

  drop(route: Route): void {
    route.dropShortcut();
    this.byClass.delete(route.info);
    this.cache.remove(route);
    this.renamed.delete(route);
    for (const address of addressesOf(route.info)) {
      const others = this.byAddress.get(address)?.filter((each) => each !== route);
      if (others?.length) this.byAddress.set(address, others);
      else this.byAddress.delete(address);
    }
  }
}
