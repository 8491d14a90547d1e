// Compilers call a decorator in different ways. This reads each into one form.
import { MessengerError } from '../errors/messenger-error.js';
import { describeValue, isObject } from '../errors/values.js';
import { ensureSymbol } from '../runtime/symbols.js';
import { decorationsOn, rememberByInstance, rememberByMethod } from './decorations.js';
import type { HandlerMethod, Key } from './handler-method.js';

// Without it tsc passes no metadata. It is here because bundlers drop an import for effect alone.
ensureSymbol('metadata');

/** What a decorator was put on. */
export interface DecoratedMember extends Pick<HandlerMethod, 'key' | 'readPrivate'> {
  /** The prototype, or the class's metadata object. */
  readonly home: object;
}

/** Whether a compiler passed these arguments, as it does to a decorator with no parentheses. */
export function isDecoratorCall([, second]: readonly unknown[]): boolean {
  return typeof second === 'string' || (isObject(second) && 'access' in second);
}

/** Calls `record` with the member that these arguments of a decorator describe. */
export function decorate(
  args: readonly unknown[],
  record: (member: DecoratedMember) => void,
): void {
  const [first, second, third] = args;
  if (isObject(second)) record(standardMember(first, second as DecoratorContext));
  else record(legacyMember(first, second as Key, third as PropertyDescriptor | undefined));
}

function standardMember(value: unknown, context: DecoratorContext): DecoratedMember {
  if (context.kind !== 'method' && context.kind !== 'field') throw misplaced(context.name);
  const { name, metadata } = context;
  if (context.static || !metadata) throw misplaced(name);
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
    readPrivate: context.access.get,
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
