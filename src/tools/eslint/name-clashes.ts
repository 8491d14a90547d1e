// The mistakes in a `messageName`: one that came with a copied class, or that a list contradicts.
import { nameOfClass, withoutAffix } from '../../core/classes/names.js';
import type { DeclaredClass } from './message-classes.js';
import type { ListEntry } from './message-lists.js';

/** The entry whose key disagrees with the class's `messageName`, which `defineMessages` refuses. */
export function disagreeingEntry({ givenName, entries }: DeclaredClass): ListEntry | undefined {
  if (givenName === undefined) return undefined;
  // If one key agrees, the others may be for subclasses that have the same type.
  const agrees = entries.some(({ key }) => withoutAffix(key) === withoutAffix(givenName));
  return agrees ? undefined : entries[0];
}

/** The class whose name this one has taken by its `messageName`. */
export function originalOf(
  copy: DeclaredClass,
  classes: readonly DeclaredClass[],
): DeclaredClass | undefined {
  const { name, className, givenName, entries } = copy;
  // A key that agrees shows that the name is meant, and an anonymous class has no other.
  if (givenName === undefined || entries.length > 0 || className === '') return undefined;
  if (nameOfClass(className, undefined).name === name) return undefined;
  // Classes of one name in different modules may be meant to share a method.
  return classes.find(
    (other) => other.name === name && !other.isNameUncertain && other.className !== className,
  );
}
