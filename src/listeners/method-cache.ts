// A game listens with new objects in every frame, so a class's handlers are worked out once. Mixins
// and spies change prototypes at any time, so each `listen` checks that the result still holds.
import { nameInMethod } from '../classes/names.js';
import { decorationsOn, decorationsVersion } from './decorations.js';
import { discoverMethods, holdsFunction, prototypeChain } from './discovery.js';
import type { ListenerMethods } from './handler-method.js';

/** Some methods, with all that they were worked out from. */
interface Cached {
  readonly methods: ListenerMethods;
  readonly decorationsVersion: number;
  /** Each prototype with its keys, nearest first. */
  readonly levels: readonly { readonly prototype: object; readonly keys: readonly string[] }[];
  /** The instance's own `onMsg` keys. */
  readonly ownKeys: readonly string[];
  /** Every `onMsg` key, since an instance may hold something else under one. */
  readonly candidates: readonly { readonly key: string; readonly isFunction: boolean }[];
}

const byPrototype = new WeakMap<object, Cached>();

export function methodsOf(listener: object): ListenerMethods {
  const prototype: object | null = Object.getPrototypeOf(listener);
  if (prototype === null || decorationsOn(listener).length > 0) return discoverMethods(listener);
  const ownKeys = Object.getOwnPropertyNames(listener).filter(affectsDiscovery);
  let cached = byPrototype.get(prototype);
  if (cached === undefined || !stillHolds(cached, listener, ownKeys)) {
    cached = examine(listener, ownKeys);
    byPrototype.set(prototype, cached);
  }
  return cached.methods;
}

function affectsDiscovery(key: string): boolean {
  return nameInMethod(key) !== undefined || key === 'constructor';
}

function examine(listener: object, ownKeys: readonly string[]): Cached {
  const levels = prototypeChain(Object.getPrototypeOf(listener))
    .reverse()
    .map((prototype) => ({ prototype, keys: Object.getOwnPropertyNames(prototype) }));
  const candidates = ownKeys
    .concat(levels.flatMap((level) => level.keys))
    .filter((key) => nameInMethod(key) !== undefined)
    .map((key) => ({ key, isFunction: holdsFunction(listener, key) }));
  const methods = discoverMethods(listener);
  return { methods, decorationsVersion: decorationsVersion(), levels, ownKeys, candidates };
}

function stillHolds(cached: Cached, listener: object, ownKeys: readonly string[]): boolean {
  if (cached.decorationsVersion !== decorationsVersion()) return false;
  // With a `constructor` of its own, an instance may have the decorators of any class.
  if (!areSame(cached.ownKeys, ownKeys) || ownKeys.includes('constructor')) return false;
  let current: object | null = Object.getPrototypeOf(listener);
  for (const { prototype, keys } of cached.levels) {
    if (current !== prototype || !areSame(keys, Object.getOwnPropertyNames(prototype)))
      return false;
    current = Object.getPrototypeOf(prototype);
  }
  if (current !== null && current !== Object.prototype) return false;
  return cached.candidates.every((each) => holdsFunction(listener, each.key) === each.isFunction);
}

function areSame(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((key, index) => key === b[index]);
}
