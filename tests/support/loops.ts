import { Message } from 'boo-messenger';

export class Job extends Message {
  constructor(readonly number) {
    super();
  }
}

export const times = (length, make) => Array.from({ length }, (_, index) => make(index));

export const codesIn = (reports) => reports.map(({ error }) => error.code ?? error);

export async function awaitFirst(_, next) {
  await null;
  await next();
}

/** A handler that stops by itself after this many calls, so that a broken guard fails and does not hang. */
export function limited(handler, calls = 100_000) {
  const counted = (...args) => (++counted.calls <= calls ? handler(...args) : undefined);
  counted.calls = 0;
  return counted;
}
