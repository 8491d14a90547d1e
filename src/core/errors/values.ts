// Telling what a value is, and saying so in an error.
import { MessengerError, type MessengerErrorCode } from './messenger-error.js';

export function isFunction(value: unknown): value is (...args: unknown[]) => unknown {
  return typeof value === 'function';
}

/** Functions count as objects. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : isFunction(value);
}

/** An object literal, from this realm or another. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && isFunction((value as PromiseLike<unknown>).then);
}

/** Not any thenable: a lazy one, such as a query builder, would be started by a look at it. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return (value as Promise<unknown> | undefined)?.[Symbol.toStringTag] === 'Promise';
}

/** Such as `[object Date]`. Unlike `instanceof`, it holds across realms. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value);
}

export function hasOwn(object: object, key: PropertyKey): boolean {
  return Object.prototype.hasOwnProperty.call(object, key);
}

/** Names a value in an error's text, without calling its `toString`. */
export function describeValue(value: unknown): string {
  if (isFunction(value)) return value.name || 'an anonymous function';
  if (isObject(value)) return `an instance of ${value.constructor?.name ?? 'Object'}`;
  return typeof value === 'string' ? `"${value}"` : String(value);
}

/** The error for a value that is not what a call needs. */
export function wrongValue(
  code: MessengerErrorCode,
  expected: string,
  value: unknown,
  fix?: string,
): MessengerError {
  const problem = `Expected ${expected}, but got ${describeValue(value)}.`;
  return new MessengerError(code, fix ? `${problem} ${fix}` : problem);
}

export function checkHandler(handler: unknown): asserts handler is (...args: unknown[]) => unknown {
  if (!isFunction(handler)) throw wrongValue('BAD_ARGUMENT', 'a function as the handler', handler);
}
