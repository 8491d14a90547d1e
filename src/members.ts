import { isFunction } from './errors.js';
import { nameInMethod } from './handler-names.js';
import type { Kind } from './kinds.js';
import type { HandlesOptions } from './options.js';

export type Key = string | symbol;

/** One way into a listener: an `onMsg` method, or one decorator on a method or field. */
export interface Member extends Readonly<HandlesOptions> {
  readonly key: Key;
  /** The class name in an `onMsg` method. */
  readonly name?: string;
  /** The decorator's classes. */
  readonly kinds?: readonly Kind[];
  readonly responds?: true;
  /** Reads a `#private` member, whose key is only a label. */
  readonly read?: ((listener: object) => unknown) | undefined;
  /** When the decorator's expression was evaluated, which follows the source in every compiler. */
  readonly position?: number;
}

/** Decorated members, by prototype (legacy decorators) or by class metadata (standard ones). */
export const decorated = new WeakMap<object, Member[]>();

/** The last result for each class, so that its instances share one array. */
const shared = new WeakMap<object, readonly Member[]>();

/**
 * A listener's handlers in declaration order, base class first. Every `listen` looks afresh,
 * because mixins and spies change prototypes at any time.
 */
export function membersOf(listener: object): readonly Member[] {
  const found = new Map<Key, Member[]>();
  const visit = (level: object | null): void => {
    if (!level || level === Object.prototype) return;
    visit(Object.getPrototypeOf(level));
    const own = decoratedAt(level);
    for (const key of keysInOrder(level, own)) {
      const here = own.filter((member) => member.key === key);
      const inherited = found.get(key);
      const name = nameInMethod(key);
      if (here.length) {
        found.set(key, [...here, ...notRestated(inherited, here)]);
      } else if (name !== undefined && !inherited && isFunction(listener[key as never])) {
        found.set(key, [{ key, name }]);
      }
    }
  };
  visit(listener);

  const members = [...found.values()].flat();
  const prototype = Object.getPrototypeOf(listener) ?? listener;
  const last = shared.get(prototype);
  const same = (member: Member, i: number): boolean =>
    member.key === members[i]!.key && member.position === members[i]!.position;
  if (last?.length === members.length && last.every(same)) return last;
  shared.set(prototype, members);
  return members;
}

function decoratedAt(level: object): readonly Member[] {
  const own = (object: unknown, key: Key): object =>
    Object.getOwnPropertyDescriptor(object ?? 0, key)?.value;
  // Own metadata only, level by level: SWC does not chain a subclass's to its parent's.
  return (
    decorated.get(level) ?? decorated.get(own(own(level, 'constructor'), Symbol.metadata)) ?? []
  );
}

/** Decorated fields and `#private` methods are not on the prototype, so they are slotted in. */
function keysInOrder(level: object, own: readonly Member[]): Key[] {
  const keys = Reflect.ownKeys(level);
  for (const { key, position } of own) {
    const next = keys.findIndex((other) =>
      own.some((member) => member.key === other && member.position! > position!),
    );
    if (!keys.includes(key)) keys.splice(next < 0 ? keys.length : next, 0, key);
  }
  return keys;
}

/** An override keeps the inherited decorators, except for classes that it names again. */
const notRestated = (inherited: readonly Member[] = [], here: readonly Member[]): Member[] =>
  inherited
    .filter((member) => member.kinds)
    .map((member) => ({
      ...member,
      kinds: member.kinds!.filter((kind) => !here.some((own) => own.kinds!.includes(kind))),
    }));
