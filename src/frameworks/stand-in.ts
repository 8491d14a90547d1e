/** Gives a function that stands in for a handler the name by which traces and `explain` should show it. */
export function namedAfter<F extends object>(handler: { name: string }, standIn: F): F {
  return Object.defineProperty(standIn, 'name', { value: handler.name || 'useMessage' });
}
