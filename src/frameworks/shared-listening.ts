// Components that listen with one object share a subscription, so the last one ends it.
import { isFunction, wrongValue } from '../core/checks.js';
import type { ListenOptions, Messenger } from '../core/index.js';
import type { Adapting, StoredSubscription } from '../core/routing/view.js';

const usersOf = new WeakMap<StoredSubscription, number>();

export function join(
  messenger: Messenger,
  listener: object,
  options: ListenOptions & Adapting,
): StoredSubscription {
  // `listen` would take it for a message class, and the options for the listener.
  if (isFunction(listener)) {
    const fix = 'For a class, make one with new. For a function, use useMessage.';
    throw wrongValue('BAD_ARGUMENT', 'an object as the listener', listener, fix);
  }
  const subscription = messenger.listen(listener, options) as StoredSubscription;
  usersOf.set(subscription, (usersOf.get(subscription) ?? 0) + 1);
  return subscription;
}

export function leave(subscription: StoredSubscription): void {
  if (isShared(subscription)) usersOf.set(subscription, usersOf.get(subscription)! - 1);
  else subscription.unsubscribe();
}

export function isShared(subscription: StoredSubscription): boolean {
  return usersOf.get(subscription)! > 1;
}
