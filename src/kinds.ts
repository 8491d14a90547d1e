import { isFunction, isObject, refuse, show } from './errors.js';
import { type Naming, namingOf } from './handler-names.js';
import type { Message, MessageClass } from './message.js';
import type { answer, ask } from './requests.js';

/** What the library knows of one message class. Its identity is the class's prototype. */
export interface Kind extends Naming {
  readonly type: MessageClass;
  /** This class, then its ancestors, ending with `Message`. */
  line: readonly Kind[];
  /** Shared by all subscriptions to just this class, which saves each of them an array. */
  alone: readonly Kind[];
  /** Its index in every messenger's routes, from its first send. */
  slot?: number;
}

/** The mark that every message inherits, whichever copy of this package it belongs to. */
export interface Slotted {
  'boo-messenger'?: number;
}

/**
 * The library's own classes. `Message.send` needs a messenger, so the messenger cannot import
 * them; their modules put them here instead.
 */
export const builtIn: {
  asked?: Kind;
  ask?: typeof ask;
  answer?: typeof answer;
  unhandled?: Kind;
} = {};

const kinds = new WeakMap<object, Kind>();
let slots = 0;

export function addKind(prototype: object, naming: Naming, parent?: Kind): Kind {
  const kind = { type: prototype.constructor, ...naming } as Kind;
  kind.alone = [kind];
  kind.line = [kind, ...(parent?.line ?? [])];
  kinds.set(prototype, kind);
  return kind;
}

export function slotOf(kind: Kind): number {
  // A frozen prototype refuses the mark. Its messages then take the slower look-up.
  Reflect.defineProperty(kind.type.prototype, 'boo-messenger', { value: (kind.slot ??= slots++) });
  return kind.slot;
}

function kindOf(prototype: object | null | undefined): Kind | undefined {
  if (!prototype) return undefined;
  const known = kinds.get(prototype);
  const parent = !known && kindOf(Object.getPrototypeOf(prototype));
  return parent ? addKind(prototype, namingOf(prototype.constructor), parent) : known;
}

export const findKind = (type: unknown): Kind | undefined =>
  isFunction(type) ? kindOf(type.prototype) : undefined;

export const isUnder = (kind: Kind, ancestor: Kind | undefined): boolean =>
  kind.line.includes(ancestor!);

/** The name for people to read. */
export const labelOf = (kind: Kind): string => kind.name || show(kind.type);

const secondCopy = (value: unknown, otherwise: string): string =>
  isObject(value) && 'boo-messenger' in value
    ? 'It belongs to a second copy of boo-messenger: keep one (see npm ls boo-messenger).'
    : otherwise;

export const kindOfClass = (type: unknown): Kind =>
  findKind(type) ??
  refuse(
    'NOT_A_MESSAGE_CLASS',
    'a class that extends Message',
    type,
    secondCopy(
      (type as MessageClass)?.prototype,
      type ? '' : 'An import cycle is the usual cause: move the class to a module of its own.',
    ),
  );

export const kindsOf = (types: unknown): readonly Kind[] =>
  Array.isArray(types) && types.length
    ? [...new Set([...types].map(kindOfClass))]
    : kindOfClass(types).alone;

export const kindOfMessage = (message: Message): Kind =>
  kindOf(Object.getPrototypeOf(message ?? 0)) ??
  refuse(
    'NOT_A_MESSAGE',
    'a message',
    message,
    secondCopy(
      message,
      'Create one with new: a class is not a message, and a copy made by spread, structuredClone or JSON.parse has lost its class.',
    ),
  );

/** Refuses a class that is no request. For one that is, the code for requests has been loaded. */
export const requestsFor = (kind: Kind): Required<typeof builtIn> =>
  isUnder(kind, builtIn.asked)
    ? (builtIn as Required<typeof builtIn>)
    : refuse('NOT_A_REQUEST', 'a class that extends RequestMessage', kind.type);
