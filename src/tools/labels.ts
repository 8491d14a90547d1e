import type { HandlerMethod, Subscriber } from '../core/extension.js';

/** Keeps a name on one line: control characters are written as their escapes. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const classOf = (value: object): string => String(value.constructor?.name || 'Object');

/** A listener's class. For a function, its owner's class, or else its own name. */
export function listenerName({ target, owner }: Subscriber): string {
  return owner ? classOf(owner) : (target as () => void).name || '(anonymous)';
}

export function methodName(method: HandlerMethod | undefined): string | undefined {
  const key = method?.key;
  return typeof key === 'symbol' ? (key.description ?? '(symbol)') : key;
}

export const joinNames = (listener: string, method: string | undefined): string =>
  method === undefined ? listener : `${listener}.${method}`;

export const handlerName = (subscriber: Subscriber, method: HandlerMethod | undefined): string =>
  joinNames(listenerName(subscriber), methodName(method));

/** For times and counts, where the functions of one owner must not be taken for one. */
export function fullHandlerName(subscriber: Subscriber, method: HandlerMethod | undefined): string {
  const { owner, target } = subscriber;
  const ownName = method === undefined && owner ? (target as () => void).name : '';
  return joinNames(listenerName(subscriber), ownName || methodName(method));
}
