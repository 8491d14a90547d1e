// What `/jit`, `/devtools` and the framework hooks may know of routes, besides `extension.ts`.
import type { ClassInfo } from '../classes/class-info.js';
import { activeSubscriber, isResponder } from '../invoke.js';
import type { HandlerMethod, Key } from '../listeners/handler-method.js';
import { dispatcherOf, type Messenger } from '../messenger.js';
import type { StoredSubscription, Subscriber } from '../subscriptions/stored-subscription.js';
import type { Step } from './matching.js';
import { routeOfClass } from './routes.js';

// /devtools asks the same routing rule that a send does.
export { activeSubscriber, schedulerOf } from '../invoke.js';
export { handlerName, joinNames, listenerName, methodName } from '../listeners/handler-names.js';
export { lostName } from '../listeners/lost-names.js';
export {
  compareSteps,
  handledBy,
  namedMethodFor,
  nearestOf,
  priorityOf,
  stepsOf,
} from './matching.js';

// /jit unrolls the delivery loop, and calls the same pieces.
export type { Dispatcher } from '../dispatcher.js';
export { notAMethod, passes } from '../invoke.js';
export { type HandlerFailure, reportFailure, reportRejection } from '../reporting.js';
export { deliver, NOT_TAKEN, offer } from '../send.js';
export type { Route } from './routes.js';

// /react and /vue change how a listener's methods are called.
export { methodsOf } from '../listeners/discovery.js';
export { handlerMethod, type Key, ListenerMethods } from '../listeners/handler-method.js';
export { ADAPT, type Adapting } from '../listeners/listen.js';
export type { StoredSubscription } from '../subscriptions/stored-subscription.js';

/** Those of the open subscriptions, oldest first. */
export function subscribersOf(messenger: Messenger): Subscriber[] {
  const subscriptions = dispatcherOf(messenger).store.inBuckets();
  return subscriptions.flatMap((subscription) => subscription.subscriber ?? []);
}

/** The subscriptions that have this listener or owner. */
export function subscriptionsOf(messenger: Messenger, owner: object): StoredSubscription[] {
  const subscribers = dispatcherOf(messenger).store.owners.subscribersOf(owner);
  return subscribers.map((subscriber) => subscriber.subscription);
}

/** The `order` that the next subscription will have. */
export function nextOrderOf(messenger: Messenger): number {
  return dispatcherOf(messenger).store.nextOrder;
}

/** Whether an active handler would be offered this class. Responders do not count. */
export function hasHandler(messenger: Messenger, info: ClassInfo): boolean {
  const dispatcher = dispatcherOf(messenger);
  if (dispatcher.isDisposed) return false;
  const { steps } = routeOfClass(dispatcher, info);
  return steps.some((step) => !isResponder(step) && activeSubscriber(step) !== undefined);
}

/** How many active ones a message of this class would pass. */
export function countWrappers(
  messenger: Messenger,
  kind: 'middleware' | 'interceptors',
  info: ClassInfo,
): number {
  return dispatcherOf(messenger)[kind].all.filter((each) => each.functionFor(info)).length;
}

/** Gives a `caller` to each method of these steps that has none, and is read by its key. */
export function addCallers(
  steps: readonly Step[],
  callerFor: (key: Key) => HandlerMethod['caller'],
): void {
  for (const { method } of steps) {
    if (method !== undefined && !method.read) method.caller ??= callerFor(method.key);
  }
}

/**
 * Gives an open subscription to another object with the same methods. It keeps its place in the
 * order, and its scheduled deliveries.
 */
export function replaceListener(
  messenger: Messenger,
  subscription: StoredSubscription,
  listener: object,
): void {
  const { store, routes } = dispatcherOf(messenger);
  const subscriber = subscription.subscriber!;
  store.owners.remove(subscriber);
  const moved = { target: listener, owner: listener, older: undefined, newer: undefined };
  store.owners.add(Object.assign(subscriber, moved));
  subscription.directTarget &&= listener;
  // A route that `/jit` has compiled holds the old object.
  routes.dropReached(subscription);
}
