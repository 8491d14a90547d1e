// Subscribing functions: `on`, `respond` and `off`, `use` and `intercept`.
import { checkHandler, isObject, readOptions, SIGNAL, wrongValue } from '../checks.js';
import type { ClassInfo } from '../classes/class-info.js';
import type { Dispatcher } from '../dispatcher.js';
import { MessengerError } from '../errors.js';
import type { BucketKey } from '../listeners/handler-method.js';
import { replay } from '../retained.js';
import type { UseOptions } from '../types.js';
import type { SubscriptionStore } from './store.js';
import type { NewSubscription, StoredSubscription } from './stored-subscription.js';
import type { Subscription } from './subscription.js';

export function subscribe(dispatcher: Dispatcher, given: NewSubscription): Subscription {
  const subscription = addFunction(dispatcher, given);
  if (subscription.replay) replay(dispatcher, subscription);
  return subscription;
}

/** `subscribe`, for a caller that has looked at the retained messages itself. */
export function addFunction(dispatcher: Dispatcher, given: NewSubscription): StoredSubscription {
  const { target, options } = given;
  checkHandler(target);
  if (options.weak && !options.owner) {
    throw new MessengerError(
      'BAD_OPTION',
      '"weak" needs an "owner": name the object that the function should live as long as.',
    );
  }
  warnAtListenerLimit(dispatcher, given.classes!);
  dispatcher.checkOpen();
  return dispatcher.store.add(given);
}

/** Takes these classes from every `on` and `respond` that has this function or owner. */
export function off({ store }: Dispatcher, classes: readonly ClassInfo[], given: unknown): boolean {
  if (!isObject(given)) throw wrongValue('BAD_ARGUMENT', 'a handler or its owner', given);
  let endedAny = false;
  for (const info of classes) {
    for (const subscription of store.takeFunctionsOf(given, info)) {
      if (store.removeClasses(subscription, classes)) endedAny = true;
    }
  }
  return endedAny;
}

/** Adds middleware or an interceptor. With no classes, it is around every message. */
export function wrap(
  dispatcher: Dispatcher,
  call: 'use' | 'intercept',
  classes: readonly ClassInfo[] | undefined,
  wrapper: unknown,
  options: unknown,
): Subscription {
  checkHandler(wrapper);
  const { signal } = readOptions(call, { signal: SIGNAL }, options as UseOptions);
  dispatcher.checkOpen();
  dispatcher.routes.dropShortcuts();
  const list = call === 'use' ? dispatcher.middleware : dispatcher.interceptors;
  return list.add(wrapper, classes, signal);
}

/**
 * `maxListeners`: a warning for subscriptions that pile up, as they do when nobody ends them. It
 * comes before the subscription is added, so that an `onWarning` that throws changes nothing.
 */
export function warnAtListenerLimit(dispatcher: Dispatcher, keys: readonly BucketKey[]): void {
  const { maxListeners } = dispatcher.settings;
  if (maxListeners === Infinity) return;
  for (const key of keys) {
    if (countFor(dispatcher.store, key) < maxListeners) continue;
    const isName = typeof key === 'string';
    dispatcher.warnings.giveOnce(
      'MAX_LISTENERS',
      isName ? key : (key.name ?? key),
      `${isName ? key || 'Message' : key.label} has more than ${maxListeners} subscriptions, which may be a leak. End those that are done with, or raise maxListeners.`,
    );
  }
}

/** A class's subscriptions are in two buckets: that of the class, and that of its name. */
function countFor({ buckets }: SubscriptionStore, key: BucketKey): number {
  const sameClass =
    typeof key === 'string'
      ? Array.from(buckets.keys()).filter((each) => (each as ClassInfo).name === key)
      : (key.name ?? []);
  return [key].concat(sameClass).reduce((sum, each) => sum + (buckets.get(each)?.size ?? 0), 0);
}
