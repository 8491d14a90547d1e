// Where decorators leave what they were told, and how `listen` finds it again.
//
// A legacy decorator is given the prototype. A standard one is given only the class's metadata
// object, which is normally found through `prototype.constructor`. A mixin helper may have
// overwritten that, so the metadata is also remembered by method and by instance.
import { allCopies } from '../copies.js';
import type { HandlerMethod, Key } from './handler-method.js';

/** By prototype or by metadata object. */
const byHome = new WeakMap<object, HandlerMethod[]>();
const metadataByMethod = new WeakMap<object, object>();
/** The metadata of every decorated class that has helped to construct an instance of a prototype. */
const metadataByInstancePrototype = new WeakMap<object, Set<object>>();

/** Rises whenever what is recorded here changes. */
export let decorationsVersion = 0;

export function decorationsOn(home: object | undefined): readonly HandlerMethod[] {
  return byHome.get(home!) ?? [];
}

export function addDecoration(home: object, method: HandlerMethod): void {
  byHome.set(home, [...decorationsOn(home), method]);
  allCopies.decorated.add(home);
  decorationsVersion++;
}

export function rememberByMethod(method: object, metadata: object): void {
  metadataByMethod.set(method, metadata);
}

export function rememberByInstance(instance: object, metadata: object): void {
  const prototype: object = Object.getPrototypeOf(instance);
  const known = metadataByInstancePrototype.get(prototype) ?? new Set();
  if (known.has(metadata)) return;
  metadataByInstancePrototype.set(prototype, known.add(metadata));
  decorationsVersion++;
}

/** The decorated members of each level of a listener's prototype chain, which starts at its base. */
export function decorationsByLevel(chain: readonly object[]): HandlerMethod[][] {
  // Level by level, because SWC does not chain a subclass's metadata to its parent's.
  const homes = chain.map((level) => new Set([level, metadataOfConstructor(level)]));
  chain.forEach((level, index) => {
    if (!hasForeignConstructor(level)) return;
    for (const metadata of otherMetadata(level, chain)) {
      if (!homes.some((known) => known.has(metadata))) homes[index]!.add(metadata);
    }
  });
  return homes.map((known) => Array.from(known).flatMap(decorationsOn));
}

/** Whether the decorators on some level are those of another copy of the package. */
export function isDecoratedByOtherCopy(chain: readonly object[]): boolean {
  const homes = chain.flatMap((level) => [level, metadataOfConstructor(level) ?? level]);
  return homes.some((home) => allCopies.decorated.has(home) && !byHome.has(home));
}

function ownValue(object: unknown, key: Key): object | undefined {
  return Object.getOwnPropertyDescriptor(Object(object), key)?.value;
}

function metadataOfConstructor(level: object): object | undefined {
  return ownValue(ownValue(level, 'constructor'), Symbol.metadata);
}

function hasForeignConstructor(level: object): boolean {
  const constructor = ownValue(level, 'constructor');
  return constructor !== undefined && ownValue(constructor, 'prototype') !== level;
}

function otherMetadata(level: object, chain: readonly object[]): (object | undefined)[] {
  const ofMethods = Reflect.ownKeys(level).map((key) =>
    metadataByMethod.get(ownValue(level, key)!),
  );
  const instancePrototype = chain[chain.length - 2]!;
  return ofMethods.concat(Array.from(metadataByInstancePrototype.get(instancePrototype) ?? []));
}
