// Subscribing listener objects: `listen` and `stopListening`.
import { describeValue, isObject, readOptions, wrongValue } from '../checks.js';
import { findClass } from '../classes/arguments.js';
import type { ClassInfo } from '../classes/class-info.js';
import { KEEP_ONE_COPY } from '../copies.js';
import type { Dispatcher } from '../dispatcher.js';
import { replay } from '../retained.js';
import { nearestOf } from '../routing/matching.js';
import { LISTEN_RULES, type ListenOptions } from '../subscriptions/options.js';
import type { Subscriber } from '../subscriptions/stored-subscription.js';
import { warnAtListenerLimit } from '../subscriptions/subscribe.js';
import type { Subscription } from '../subscriptions/subscription.js';
import { methodsOf } from './discovery.js';
import type { Key, ListenerMethods } from './handler-method.js';
import { lostName, warnOfLostName } from './lost-names.js';
import { checkMethods } from './unknown-methods.js';

/** An option of `listen`, by which a framework's hook changes the methods for one subscription. */
export const ADAPT = Symbol();

export interface Adapting {
  [ADAPT]?: (methods: ListenerMethods) => ListenerMethods;
}

const ADD_A_HANDLER =
  'Give it an onMsg method, or one with @handles. If it has one, a minifier that mangles property names may have renamed it: reserve those that start with onMsg.';
const FOREIGN_DECORATORS = `Its decorators are from a second copy of boo-messenger. ${KEEP_ONE_COPY}`;

/** Undefined stands for `listen(listener)`. */
type Classes = readonly ClassInfo[] | undefined;

/** A function is refused, since it is nearly always a class or a handler given by mistake. */
export function couldBeListener(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export function listen(
  dispatcher: Dispatcher,
  classes: Classes,
  listener: unknown,
  given: unknown,
): Subscription {
  if (!couldBeListener(listener)) {
    throw wrongValue(
      'BAD_ARGUMENT',
      'an object as the listener',
      listener,
      'For a class, make one with new. For a function, use on.',
    );
  }
  const options = readOptions('listen', LISTEN_RULES, given as ListenOptions);
  for (const extension of dispatcher.extensions) extension.onListen?.(listener);
  const found = requireMethods(dispatcher, listener);
  checkMethods(dispatcher, listener, found);
  const methods = (given as Adapting | undefined)?.[ADAPT]?.(found) ?? found;
  for (const info of classes ?? []) warnOfLostName(dispatcher.warnings, methods, info);

  // Listening twice changes nothing, so only the classes that are new to it are added.
  const existing = dispatcher.store.owners.subscribersOf(listener).filter(isListening);
  const newClasses = classes?.filter((info) => !existing.some((each) => listensTo(each, [info])));
  const same = existing.find((each) => listensTo(each, classes));
  if (same !== undefined && !newClasses?.length) return same.subscription;

  warnAtListenerLimit(dispatcher, newClasses ?? methods.bucketKeys);
  dispatcher.checkOpen();
  expectLostNames(dispatcher, methods, classes);
  const spent = methods.usesOnce ? (existing[0]?.spent ?? new Set<Key>()) : undefined;
  const subscription = dispatcher.store.add({
    target: listener,
    classes: newClasses,
    methods,
    options,
    spent,
  });
  if (options.replay || methods.usesReplay) replay(dispatcher, subscription);
  return subscription;
}

/** With no classes it ends all that the object listens to or owns. */
export function stopListening({ store }: Dispatcher, classes: Classes, owner: unknown): boolean {
  if (!isObject(owner) || findClass(owner))
    throw wrongValue('BAD_ARGUMENT', 'a listener or owner', owner);
  let stoppedAny = false;
  for (const { subscription } of store.owners.subscribersOf(owner)) {
    if (classes === undefined) subscription.unsubscribe();
    else if (!subscription.methods || !store.removeClasses(subscription, classes)) continue;
    stoppedAny = true;
  }
  return stoppedAny;
}

function requireMethods({ warnings }: Dispatcher, listener: object): ListenerMethods {
  const methods = methodsOf(listener);
  if (methods.all.length === 0) {
    const fix = methods.hasForeignDecorators ? FOREIGN_DECORATORS : ADD_A_HANDLER;
    throw wrongValue('NO_HANDLER', 'a listener with a handler', listener, fix);
  }
  if (methods.hasForeignDecorators) {
    const text = `Some handlers of ${describeValue(listener)} will not run. ${FOREIGN_DECORATORS}`;
    warnings.giveOnce('SECOND_COPY', methods, text);
  }
  return methods;
}

/** If the listener misses a renamed class, its route is dropped, so that the next send warns. */
function expectLostNames(
  { routes, warnings }: Dispatcher,
  methods: ListenerMethods,
  classes: Classes,
): void {
  for (const route of routes.renamed) {
    const lost = (!classes || nearestOf(classes, route.info)) && lostName(methods, route.info);
    if (lost && !warnings.wasGiven('LOST_NAME', lost)) routes.drop(route);
  }
}

function isListening({ subscription }: Subscriber): boolean {
  return subscription.methods !== undefined && !subscription.closed;
}

/** Whether it listens to one of these classes, or like them is bare. */
function listensTo({ subscription }: Subscriber, classes: Classes): boolean {
  const own = subscription.classes;
  if (own === undefined || classes === undefined) return own === classes;
  return classes.some((info) => own.includes(info));
}
