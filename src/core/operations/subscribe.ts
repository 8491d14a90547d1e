// Subscribing functions: `on`, `respond` and `off`, `use` and `intercept`.
import type { ClassInfo } from '../classes/class-info.js';
import { MessengerError } from '../errors/messenger-error.js';
import { readOptions, SIGNAL } from '../errors/options.js';
import { checkHandler, isObject, wrongValue } from '../errors/values.js';
import type { NewSubscription, StoredSubscription } from '../subscriptions/stored-subscription.js';
import type { Subscription } from '../subscriptions/subscription.js';
import { warnIfCrowded } from './crowding.js';
import type { Dispatcher } from '../state/dispatcher.js';
import type { UseOptions } from '../state/public-types.js';
import { replay } from './retain.js';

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
      '"weak" needs an "owner": an object for the function to live as long as.',
    );
  }
  warnIfCrowded(dispatcher, given.classes!);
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
  dispatcher.dropShortcuts();
  const list = call === 'use' ? dispatcher.middleware : dispatcher.interceptors;
  return list.add(wrapper, classes, signal);
}
