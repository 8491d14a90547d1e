import type { Dispatcher } from '../state/dispatcher.js';
import type { StoredSubscription } from '../subscriptions/stored-subscription.js';

/**
 * Gives an open subscription to another object with the same methods. It keeps its place in the
 * order, and its scheduled deliveries.
 */
export function replaceListener(
  { store, routes }: Dispatcher,
  subscription: StoredSubscription,
  listener: object,
): void {
  const subscriber = subscription.subscriber!;
  store.owners.remove(subscriber);
  const moved = { target: listener, owner: listener, older: undefined, newer: undefined };
  store.owners.add(Object.assign(subscriber, moved));
  subscription.directTarget &&= listener;
  // A route that `/jit` has compiled holds the old object.
  routes.dropReached(subscription);
}
