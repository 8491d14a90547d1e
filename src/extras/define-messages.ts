// `defineMessages`: the list of an application's classes, which gives each the name of its key.
import { describeValue, hasOwn, isFunction, wrongValue } from '../core/checks.js';
import { findClass, isFromAnotherCopy, readClass } from '../core/classes/arguments.js';
import { type ClassInfo, renameClass, ROLE } from '../core/classes/class-info.js';
import type { MessageFamily, MessageList } from '../core/classes/message-types.js';
import { withoutAffix } from '../core/classes/names.js';
import { MessengerError } from '../core/errors.js';
import { CHECK_METHODS } from '../core/listeners/unknown-methods.js';
import { definedKeys } from './defined-names.js';
import { methodCheckFor } from './method-check.js';

interface Definition {
  readonly key: string;
  readonly name: string;
  /** As it was given. It may be a proxy, as that of `@sendOnCreate` is. */
  readonly type: MessageFamily;
  readonly info: ClassInfo;
}

/** The other values have types that a package's declarations may be unable to name. */
type OnlyClasses<T> = { [Key in keyof T]: T[Key] extends MessageFamily ? T[Key] : never };

const SPREAD = 'Pass a module, or spread several: defineMessages({ ...ball, ...match }).';

/**
 * Lists an application's message classes, and names each by its key, which a minifier leaves alone.
 * It ignores values that are no message classes.
 *
 * @example
 * // ball and match are modules, from `import * as`.
 * export const messages = defineMessages({ ...ball, ...match });
 */
export function defineMessages<T extends object>(classes: T): MessageList<OnlyClasses<T>> {
  const definitions = readDefinitions(classes);
  // All are checked first, so that a refusal renames none.
  const byName = new Map<string, Definition>();
  const keys = new Map<ClassInfo, string>();
  for (const definition of definitions) {
    const { key, name, info } = definition;
    checkMessageName(definition);
    checkHasOneName(definition, keys.get(info) ?? definedKeys.get(info));
    checkNameIsFree(definition, byName.get(name));
    keys.set(info, key);
    byName.set(name, definition);
  }

  const unique = Array.from(byName.values());
  for (const { key, name, info } of unique) {
    definedKeys.set(info, key);
    renameClass(info, name);
  }
  const list = unique.map(({ type }) => type);
  const check = methodCheckFor(unique.map(({ info }) => info));
  Object.defineProperty(list, CHECK_METHODS, { value: check });
  return Object.freeze(list) as unknown as MessageList<OnlyClasses<T>>;
}

function readDefinitions(classes: unknown): Definition[] {
  if (typeof classes !== 'object' || classes === null || Array.isArray(classes))
    throw wrongValue('BAD_ARGUMENT', 'an object that has message classes by name', classes, SPREAD);
  if (findClass(Reflect.get(classes, 0))) {
    const text = `defineMessages cannot name the classes of a spread array or list. ${SPREAD}`;
    throw new MessengerError('BAD_ARGUMENT', text);
  }
  const all = Object.entries(classes).flatMap(([key, type]): Definition | [] => {
    const info = findClass(type);
    // `readClass` refuses it, and says why.
    if (info === undefined && isFunction(type) && isFromAnotherCopy(type.prototype))
      readClass(type);
    // The names of the library's own classes are fixed.
    if (info === undefined || hasOwn(info.prototype, ROLE)) return [];
    return { key, name: withoutAffix(key), type, info };
  });
  const named = all.filter(({ key }) => key !== 'default' && key !== '');
  const withName = new Set(named.map(({ info }) => info));
  const nameless = all.find(({ info }) => !withName.has(info));
  if (nameless !== undefined) {
    const text = `defineMessages names a class by its key, and ${describeValue(nameless.type)} has only the key "${nameless.key}". Export it by name.`;
    throw new MessengerError('BAD_ARGUMENT', text);
  }
  if (named.length > 0) return named;
  const text = `defineMessages found no message class. ${SPREAD} If you did, look for an import cycle.`;
  throw new MessengerError('BAD_ARGUMENT', text);
}

function checkMessageName({ key, name, type }: Definition): void {
  if (!hasOwn(type, 'messageName')) return;
  const messageName: unknown = Reflect.get(type, 'messageName');
  if (typeof messageName === 'string' && withoutAffix(messageName) === name) return;
  throw new MessengerError(
    'NAME_CLASH',
    `The class ${key} has the messageName ${describeValue(messageName)}. To keep that name on bridges and in onMsg methods, list the class under it. If it is a copy of another class, remove its messageName.`,
  );
}

function checkHasOneName({ key, name }: Definition, earlierKey: string | undefined): void {
  if (earlierKey === undefined || withoutAffix(earlierKey) === name) return;
  throw new MessengerError(
    'NAME_CLASH',
    `One class is listed as both ${earlierKey} and ${key}, but it can have only one onMsg method. Give defineMessages only one of these names.`,
  );
}

function checkNameIsFree({ key, name, info }: Definition, other: Definition | undefined): void {
  if (other === undefined || other.info === info) return;
  throw new MessengerError(
    'NAME_CLASH',
    `The classes ${other.key} and ${key} would both go to onMsg${name}. Rename one of them.`,
  );
}
