/** Gives the wrapper of a handler the name by which traces and `explain` should show it. */
export function namedAfter<F extends object>(handler: { name: string }, wrapper: F): F {
  return Object.defineProperty(wrapper, 'name', { value: handler.name || 'useMessage' });
}
