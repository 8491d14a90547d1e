// Subscribing functions: `on`, `respond` and `use`.
import { MessengerError } from '../errors/messenger-error.js';
import { isFunction, wrongValue } from '../errors/values.js';
import type { NewSubscription } from '../subscriptions/stored-subscription.js';
import type { Subscription } from '../subscriptions/subscription.js';
import type { Dispatcher } from './dispatcher.js';
import type { Middleware } from './public-types.js';
import { replay } from './replay.js';

export function subscribe(dispatcher: Dispatcher, given: NewSubscription): Subscription {
  const { target, options } = given;
  checkHandler(target);
  if (options.weak && !options.owner) {
    throw new MessengerError(
      'BAD_OPTION',
      '"weak" needs an "owner": name the object that the function should live as long as.',
    );
  }
  dispatcher.checkOpen();
  const subscription = dispatcher.store.add(given);
  if (options.replay) replay(dispatcher, subscription, true);
  return subscription;
}

export function use(dispatcher: Dispatcher, middleware: Middleware): Subscription {
  checkHandler(middleware);
  dispatcher.checkOpen();
  return dispatcher.middleware.add(middleware);
}

function checkHandler(handler: unknown): void {
  if (!isFunction(handler)) throw wrongValue('BAD_ARGUMENT', 'a function as the handler', handler);
}
