// Learning when an async handler ends, without changing what its sender sees.

/** Not any thenable: a lazy one, such as a query builder, would be started by a look at it. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return (value as Promise<unknown> | undefined)?.[Symbol.toStringTag] === 'Promise';
}

/** The result takes the promise's place, so that a rejection which nobody handles still shows. */
export function follow(
  promise: PromiseLike<unknown>,
  onEnd: (hasFailed: boolean) => void,
): Promise<unknown> {
  return Promise.resolve(promise).then(
    (value) => {
      onEnd(false);
      return value;
    },
    (error) => {
      onEnd(true);
      throw error;
    },
  );
}
