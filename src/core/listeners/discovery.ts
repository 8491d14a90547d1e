// Works out a listener's handlers from nothing. `method-cache.ts` keeps the result.
import { nameInMethod } from '../classes/names.js';
import { isFunction } from '../errors/values.js';
import { decorationsByLevel, isDecoratedByOtherCopy } from './decorations.js';
import { type HandlerMethod, handlerMethod, type Key, ListenerMethods } from './handler-method.js';

/** The object itself and its prototypes, base first. */
function prototypeChain(object: object | null): object[] {
  if (object === null || object === Object.prototype) return [];
  return [...prototypeChain(Object.getPrototypeOf(object)), object];
}

export function holdsFunction(listener: object, key: Key): boolean {
  return isFunction(listener[key as never]);
}

export function discoverMethods(listener: object): ListenerMethods {
  const chain = prototypeChain(listener);
  const found = new Map<Key, HandlerMethod[]>();
  decorationsByLevel(chain).forEach((decorations, index) => {
    const decorated = groupByKey(decorations);
    for (const key of keysInDeclarationOrder(chain[index]!, decorated)) {
      const own = decorated.get(key);
      const inherited = found.get(key);
      const name = typeof key === 'string' ? nameInMethod(key) : undefined;
      if (own !== undefined) {
        found.set(key, own.concat(stillInherited(inherited ?? [], own)));
      } else if (name !== undefined && inherited === undefined && holdsFunction(listener, key)) {
        found.set(key, [handlerMethod({ key, name })]);
      }
    }
  });
  return new ListenerMethods(Array.from(found.values()).flat(), isDecoratedByOtherCopy(chain));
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
