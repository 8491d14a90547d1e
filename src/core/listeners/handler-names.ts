// What errors, traces and spans call a handler.
import { isFunction } from '../checks.js';
import type { Subscriber } from '../subscriptions/stored-subscription.js';
import type { HandlerMethod } from './handler-method.js';

/** A listener's class, or a function's own name. */
export function nameOfListener(listener: object): string {
  if (isFunction(listener)) return String(listener.name || '(anonymous)');
  return String(listener.constructor?.name || 'Object');
}

export function methodName(method: HandlerMethod | undefined): string | undefined {
  const key = method?.key;
  return typeof key === 'symbol' ? (key.description ?? '(symbol)') : key;
}

export function joinNames(listener: string, method: string | undefined): string {
  return method === undefined ? listener : `${listener}.${method}`;
}

/** A function that has an owner goes by its owner's class. */
export function listenerName({ target, owner }: Subscriber): string {
  return nameOfListener(owner ?? target);
}

export function handlerName(subscriber: Subscriber, method: HandlerMethod | undefined): string {
  return joinNames(listenerName(subscriber), methodName(method));
}

/** For times and counts, where the functions of one owner must not be taken for one. */
export function fullHandlerName(subscriber: Subscriber, method: HandlerMethod | undefined): string {
  const { owner, target } = subscriber;
  const ownName = method === undefined && owner ? (target as () => void).name : '';
  return joinNames(listenerName(subscriber), ownName || methodName(method));
}
