// Carrying on after an error, without losing it.

declare const AggregateError: (new (errors: readonly unknown[], text: string) => Error) | undefined;

/** One error as it is, or several as an `AggregateError`. */
export function asOneError(errors: readonly unknown[]): unknown {
  if (errors.length === 1) return errors[0];
  const text = `${errors.length} errors in handlers.`;
  if (typeof AggregateError === 'function') return new AggregateError(errors, text);
  return Object.assign(new Error(text), { name: 'AggregateError', errors });
}

/** Undoes `asOneError`. */
export function partsOf(error: unknown): unknown[] {
  const { name, errors } = Object(error) as { name?: unknown; errors?: unknown };
  return name === 'AggregateError' && Array.isArray(errors) && errors.length > 0 ? errors : [error];
}

/** Throws the errors as one, if there are any. */
export function throwAll(errors: readonly unknown[]): void {
  if (errors.length > 0) throw asOneError(errors);
}

/** Runs the action for every item, even after one has thrown, and then throws the errors. */
export function attemptAll<T>(items: Iterable<T>, action: (item: T) => unknown): void {
  const errors: unknown[] = [];
  for (const item of items) {
    try {
      action(item);
    } catch (error) {
      errors.push(error);
    }
  }
  throwAll(errors);
}
