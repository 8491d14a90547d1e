// Compilers call a decorator in different ways. This reads each into one form.
import { describeValue, isObject } from '../checks.js';
import { MessengerError } from '../errors.js';
import { ensureSymbol } from '../runtime.js';
import { decorationsOn, rememberByInstance, rememberByMethod } from './decorations.js';
import type { HandlerMethod, Key } from './handler-method.js';

// Without it tsc passes no metadata. It is here because bundlers drop an import for effect alone.
ensureSymbol('metadata');

/** What a decorator was put on. */
export interface DecoratedMember extends Pick<HandlerMethod, 'key' | 'read'> {
  /** The prototype, or the class's metadata object. */
  readonly home: object;
}

/** The one argument of a decorator of 2018, which Babel can emit, and Next.js does by default. */
export interface Element {
  readonly kind: string;
  readonly key?: Key;
  readonly placement?: string;
  readonly descriptor?: PropertyDescriptor;
  readonly finisher?: (type: { prototype: object }) => unknown;
}

export function isElement(value: unknown): value is Element {
  return isObject(value) && Reflect.get(value, Symbol.toStringTag) === 'Descriptor';
}

/** Whether a compiler passed these arguments, as it does to a decorator with no parentheses. */
export function isDecoratorCall([first, second]: readonly unknown[]): boolean {
  return isElement(first) || typeof second === 'string' || (isObject(second) && 'access' in second);
}

/** Calls `record` with the member that a decorator's arguments describe. The decorator must return the result. */
export function decorate(
  args: readonly unknown[],
  record: (member: DecoratedMember) => void,
): unknown {
  const [first, second, third] = args;
  if (isObject(second)) {
    const context = checkContext(second as DecoratorContext);
    return context.metadata
      ? record(standardMember(first, context))
      : onFirstInstance(context, record);
  }
  if (isElement(first)) return withFinisher(first, record);
  if (['string', 'symbol', 'number'].includes(typeof second)) {
    return record(legacyMember(first, second as Key, third as PropertyDescriptor | undefined));
  }
  throw new MessengerError(
    'BAD_DECORATOR',
    'Cannot decorate this: it is no method or field, or the compiler has a form of decorator that is not known. Use standard decorators, or experimentalDecorators.',
  );
}

/** The class does not exist yet. A finisher is given it. */
function withFinisher(element: Element, record: (member: DecoratedMember) => void): Element {
  const { kind, key, placement, descriptor } = element;
  const isMember = kind === 'method' || kind === 'field';
  if (!isMember || placement === 'static' || descriptor?.get) throw misplaced(key);
  return { ...element, finisher: ({ prototype }) => record({ home: prototype, key: key! }) };
}

type MemberContext = ClassMethodDecoratorContext | ClassFieldDecoratorContext;

function checkContext(context: DecoratorContext): MemberContext {
  if (context.kind !== 'method' && context.kind !== 'field') throw misplaced(context.name);
  if (context.static) throw misplaced(context.name);
  return context;
}

/** The forms of 2021 to early 2023 have no metadata, so nothing leads to the class before an instance does. */
function onFirstInstance(
  context: MemberContext,
  record: (member: DecoratedMember) => void,
): unknown {
  if (context.private || (context.kind === 'method' && !context.addInitializer)) {
    throw misplaced(context.name);
  }
  const homes = new WeakSet<object>();
  function initialise(this: unknown, value?: unknown): unknown {
    const home: object = Object.getPrototypeOf(this);
    if (!homes.has(home)) record({ home, key: context.name });
    homes.add(home);
    return value;
  }
  return context.kind === 'field' ? initialise : context.addInitializer(initialise);
}

function standardMember(value: unknown, context: MemberContext): DecoratedMember {
  const { name, metadata } = context;
  if (isObject(value)) rememberByMethod(value, metadata);
  if (decorationsOn(metadata).length === 0) {
    // Older compilers give a field no `addInitializer`.
    context.addInitializer?.(function (this: unknown) {
      rememberByInstance(this as object, metadata);
    });
  }
  if (!context.private) return { home: metadata, key: name };
  return {
    home: metadata,
    key: privateKey(metadata, String(name)),
    read: context.access.get,
  };
}

function legacyMember(
  prototype: unknown,
  key: Key,
  descriptor?: PropertyDescriptor,
): DecoratedMember {
  const isOnInstance = typeof prototype === 'object' && prototype !== null;
  if (!isOnInstance || descriptor?.get) throw misplaced(key);
  return { home: prototype, key };
}

/** One symbol for each `#private` member of a class, since a subclass may reuse the name. */
function privateKey(metadata: object, name: string): Key {
  const stacked = decorationsOn(metadata).find(({ key }) => (key as symbol).description === name);
  return stacked?.key ?? Symbol(name);
}

function misplaced(name: unknown): MessengerError {
  return new MessengerError(
    'BAD_DECORATOR',
    `Cannot decorate ${describeValue(name)}: use an instance method or field, and TypeScript 5.2 or later.`,
  );
}
