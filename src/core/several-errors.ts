// Carrying on after an error, without losing it.
import { textOfError, tryOr } from './checks.js';

declare const AggregateError: (new (errors: readonly unknown[], text: string) => Error) | undefined;

const MOST_QUOTED = 300;

/** One error as it is, or several as an `AggregateError`. `where` is such as "in queued tasks". */
export function asOneError(errors: readonly unknown[], where = 'were thrown'): unknown {
  if (errors.length === 1) return errors[0];
  // Reading it runs the user's code, which must not cost the other errors.
  const first = tryOr('a value that cannot be read', () => firstTextIn(errors));
  const text = `${errors.length} errors ${where}. The first: ${first}`;
  if (typeof AggregateError === 'function') return new AggregateError(errors, text);
  return Object.assign(new Error(text), { name: 'AggregateError', errors });
}

/** Nested sends nest their errors, and the innermost is the one that says what happened. */
function firstTextIn(errors: readonly unknown[]): string {
  const seen = new Set<unknown>();
  let first = errors[0];
  for (; !seen.has(first); first = partsOf(first)[0]) seen.add(first);
  return textOfError(first).slice(0, MOST_QUOTED);
}

/** Undoes `asOneError`. */
export function partsOf(error: unknown): unknown[] {
  const { name, errors } = Object(error) as { name?: unknown; errors?: unknown };
  return name === 'AggregateError' && Array.isArray(errors) && errors.length > 0 ? errors : [error];
}

/** Throws the errors as one, if there are any. */
export function throwAll(errors: readonly unknown[], where?: string): void {
  if (errors.length > 0) throw asOneError(errors, where);
}

/** Runs the action for every item, even after one has thrown, and then throws the errors. */
export function attemptAll<T>(
  items: Iterable<T>,
  action: (item: T) => unknown,
  where?: string,
): void {
  const errors: unknown[] = [];
  for (const item of items) {
    try {
      action(item);
    } catch (error) {
      errors.push(error);
    }
  }
  throwAll(errors, where);
}
