import { describeValue, hasOwn, isFunction, wrongValue } from '../checks.js';
import type { MessageClass } from './message-types.js';
import { type ClassName, fixedName, nameOfClass } from './names.js';

// `message.ts` imports the whole core, so the core cannot import it. The library's own classes make
// themselves known by what their prototypes hold under these keys.
export type Role = 'root' | 'request' | 'unhandled';

/** The `Role` of `Message`, `RequestMessage` or `UnhandledMessage`. */
export const ROLE: unique symbol = Symbol();

/** The class `UnhandledMessage`, on every message. */
export const UNHANDLED_CLASS: unique symbol = Symbol();

/** A message or its prototype, as the library reads it. */
export interface Marked {
  readonly [ROLE]: Role;
  readonly [UNHANDLED_CLASS]: new (message: never) => object;
  /** The `id` of the nearest class that has one. A string key, so other copies can see it too. */
  readonly 'boo-messenger': number;
}

const BUILT_IN_NAMES: Record<Role, string> = {
  root: '',
  request: 'Request',
  unhandled: 'Unhandled',
};

const known = new WeakMap<object, ClassInfo>();
let nextId = 0;

/** Rises when a class is renamed. Whatever was worked out from names is then out of date. */
export let namesVersion = 0;

/** What the library knows of one message class. The prototype is its identity. */
export class ClassInfo implements ClassName {
  /** Also written on the prototype, where a send can read it faster than from any map. */
  readonly id = nextId++;
  // Only `renameClass` changes these.
  name: string | undefined;
  isMinified: boolean;
  nameWithoutDigits: string | undefined;
  /** This class, then its ancestors, ending with `Message`. */
  readonly ancestry: readonly ClassInfo[];
  /** That of the nearest of the library's own classes. */
  readonly role: Role;

  constructor(
    readonly type: MessageClass,
    readonly prototype: Marked,
    parent: ClassInfo | undefined,
  ) {
    this.role = prototype[ROLE];
    const naming = hasOwn(prototype, ROLE) ? fixedName(BUILT_IN_NAMES[this.role]) : readName(type);
    this.name = naming.name;
    this.isMinified = naming.isMinified;
    this.nameWithoutDigits = naming.nameWithoutDigits;
    this.ancestry = [this, ...(parent?.ancestry ?? [])];
    // A frozen prototype refuses it, and its messages take the slower look-up. It is configurable
    // because a mixin helper may copy it to a class that will need an id of its own.
    Reflect.defineProperty(prototype, 'boo-messenger', { value: this.id, configurable: true });
  }

  /** The name for people to read. */
  get label(): string {
    return this.name || describeValue(this.type);
  }

  /** Whether this is that class or a subclass of it. */
  isUnder(ancestor: ClassInfo): boolean {
    return this.ancestry.includes(ancestor);
  }
}

/** Gives a class a name that no bundler can have changed. */
export function renameClass(info: ClassInfo, name: string): void {
  if (name !== info.name) namesVersion++;
  Object.assign(info, fixedName(name));
}

/** A loop, so that a plain send beside middleware for other classes allocates nothing. */
export function isInAny(info: ClassInfo, families: readonly ClassInfo[]): boolean {
  for (const family of families) if (info.isUnder(family)) return true;
  return false;
}

/** Undefined unless the prototype is that of a message class. `type` is its class, if known. */
export function findClassInfo(prototype: object | null, type?: unknown): ClassInfo | undefined {
  if (!prototype || !(ROLE in prototype)) return undefined;
  let info = known.get(prototype);
  if (info === undefined) {
    const parent = findClassInfo(Object.getPrototypeOf(prototype));
    info = new ClassInfo(classWith(prototype, type), prototype as Marked, parent);
    known.set(prototype, info);
  }
  return info;
}

/** A mixin helper may have overwritten `constructor` with another class. */
function classWith(prototype: object, given: unknown): MessageClass {
  const { constructor } = prototype;
  const isWrong = constructor.prototype !== prototype && isFunction(given);
  return (isWrong ? given : constructor) as MessageClass;
}

function readName(type: MessageClass & { messageName?: unknown }): ClassName {
  if (!hasOwn(type, 'messageName')) return nameOfClass(String(type.name), undefined);
  const { messageName } = type;
  if (typeof messageName !== 'string' || messageName === '') {
    throw wrongValue('NOT_A_MESSAGE_CLASS', 'a non-empty string as messageName', messageName);
  }
  return nameOfClass(type.name, messageName);
}
