// Finds a listener's handlers. A game listens with new objects in every frame, so the result is cached
// by class. Mixins and spies change prototypes at any time, so each `listen` checks that it still holds.
import { hasOwn, isFunction } from '../checks.js';
import { nameInMethod, withoutAffix } from '../classes/names.js';
import {
  decorationsByLevel,
  decorationsOn,
  decorationsVersion,
  isDecoratedByOtherCopy,
} from './decorations.js';
import { type HandlerMethod, handlerMethod, type Key, ListenerMethods } from './handler-method.js';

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

/** Also with the prefix in the wrong case, which is warned of. */
function isHandlerKey(key: unknown): key is string {
  return typeof key === 'string' && /^onmsg/i.test(key);
}

/** The object itself and its prototypes, base first. */
function prototypeChain(object: object | null): object[] {
  if (object === null || object === Object.prototype) return [];
  return [...prototypeChain(Object.getPrototypeOf(object)), object];
}

function holdsFunction(listener: object, key: Key): boolean {
  return isFunction(listener[key as never]);
}

function discoverMethods(listener: object): ListenerMethods {
  const chain = prototypeChain(listener);
  const found = new Map<Key, HandlerMethod[]>();
  const misspelt = new Map<string, string>();
  decorationsByLevel(chain).forEach((decorations, index) => {
    const decorated = groupByKey(decorations);
    for (const key of keysInDeclarationOrder(chain[index]!, decorated)) {
      const own = decorated.get(key);
      const inherited = found.get(key);
      if (own !== undefined) {
        found.set(key, own.concat(stillInherited(inherited ?? [], own)));
        misspelt.delete(key as string);
      } else if (isHandlerKey(key) && inherited === undefined && holdsFunction(listener, key)) {
        const name = nameInMethod(key);
        const meant = withoutAffix(key.slice('onMsg'.length));
        if (name !== undefined) found.set(key, [handlerMethod({ key, name })]);
        if (meant !== '' && meant !== name) misspelt.set(key, meant);
      }
    }
  });
  const all = Array.from(found.values()).flat();
  return new ListenerMethods(all, isDecoratedByOtherCopy(chain), misspelt);
}

function groupByKey(methods: readonly HandlerMethod[]): Map<Key, HandlerMethod[]> {
  const groups = new Map<Key, HandlerMethod[]>();
  for (const method of methods) groups.set(method.key, [...(groups.get(method.key) ?? []), method]);
  return groups;
}

/**
 * Decorated fields and `#private` methods are not on the prototype. Each is slotted in before the
 * first decorated method that was declared after it.
 */
function keysInDeclarationOrder(level: object, decorated: Map<Key, HandlerMethod[]>): Key[] {
  const positionOf = (key: Key): number => decorated.get(key)?.[0]!.position ?? -1;
  const keys = Reflect.ownKeys(level);
  for (const key of decorated.keys()) {
    if (keys.includes(key)) continue;
    const next = keys.findIndex((other) => positionOf(other) > positionOf(key));
    keys.splice(next < 0 ? keys.length : next, 0, key);
  }
  return keys;
}

/** An override keeps the inherited decorators, except for the classes that it names again. */
function stillInherited(inherited: HandlerMethod[], own: HandlerMethod[]): HandlerMethod[] {
  const restated = own.flatMap((method) => method.classes!);
  return inherited.flatMap((method) => {
    const classes = method.classes?.filter((info) => !restated.includes(info));
    return classes === undefined ? [] : handlerMethod({ ...method, classes });
  });
}
