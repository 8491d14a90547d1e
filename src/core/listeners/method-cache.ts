// A game listens with new objects in every frame, so a class's handlers are worked out once. Mixins
// and spies change prototypes at any time, so each `listen` checks that the result still holds.
import { nameInMethod } from '../classes/names.js';
import { hasOwn } from '../errors/values.js';
import { decorationsOn, decorationsVersion } from './decorations.js';
import { discoverMethods, holdsFunction } from './discovery.js';
import type { ListenerMethods } from './handler-method.js';

/** Some methods, with all that they were worked out from. */
interface Cached {
  readonly methods: ListenerMethods;
  readonly outline: readonly unknown[];
  /** Every `onMsg` key, since an instance may hold something else under one. */
  readonly candidates: readonly (readonly [key: string, isFunction: boolean])[];
}

const byPrototype = new WeakMap<object, Cached>();

export function methodsOf(listener: object): ListenerMethods {
  const prototype: object | null = Object.getPrototypeOf(listener);
  // With a `constructor` of its own, an instance may have the decorators of any class.
  if (prototype === null || hasOwn(listener, 'constructor') || decorationsOn(listener).length > 0)
    return discoverMethods(listener);
  const outline = outlineOf(listener);
  const cached = byPrototype.get(prototype);
  if (
    cached?.outline.length === outline.length &&
    cached.outline.every((part, index) => part === outline[index]) &&
    cached.candidates.every(([key, isFunction]) => holdsFunction(listener, key) === isFunction)
  ) {
    return cached.methods;
  }
  const methods = discoverMethods(listener);
  const candidates = outline
    .filter(isHandlerKey)
    .map((key) => [key, holdsFunction(listener, key)] as const);
  byPrototype.set(prototype, { methods, outline, candidates });
  return methods;
}

/** The instance's own `onMsg` keys, the state of the decorators, and each prototype with its keys. */
function outlineOf(listener: object): unknown[] {
  const outline: unknown[] = Object.getOwnPropertyNames(listener).filter(isHandlerKey);
  outline.push(decorationsVersion);
  let level: object | null = Object.getPrototypeOf(listener);
  for (; level !== null && level !== Object.prototype; level = Object.getPrototypeOf(level)) {
    outline.push(level, ...Object.getOwnPropertyNames(level));
  }
  return outline;
}

function isHandlerKey(key: unknown): key is string {
  return typeof key === 'string' && nameInMethod(key) !== undefined;
}
