import { MessengerError } from './errors.js';
import { kindsOf, labelOf } from './kinds.js';
import type { Message, MessageOf, MessageTypes } from './message.js';
import { hubOf, type Messenger } from './messenger.js';
import { FUNCTION, LIMIT, type Narrowing, readOptions, type Rule, SIGNAL } from './options.js';
import { subscribe } from './subscribing.js';

/** The options of `stream`. */
export interface StreamOptions<M = Message> {
  /** Yields only the messages where this returns true. */
  filter?: ((message: M) => boolean) | undefined;
  /** Aborting it ends the stream, and drops what was not yet read. */
  signal?: AbortSignal | undefined;
  /** How many messages may wait to be read. Default 10,000. */
  limit?: number | undefined;
  /** What one more does. The default, `'error'`, yields what waits and then throws. */
  overflow?: 'error' | 'drop-oldest' | 'drop-newest' | undefined;
}

const OVERFLOW: Rule = [
  '"error", "drop-oldest" or "drop-newest"',
  (value) => value === 'error' || value === 'drop-oldest' || value === 'drop-newest',
];

/** The messages of these classes from now on, for `for await`. It ends with the messenger. */
export function stream<T extends MessageTypes, N extends MessageOf<T>>(
  messenger: Messenger,
  types: T,
  options: StreamOptions<MessageOf<T>> & Narrowing<MessageOf<T>, N>,
): AsyncIterableIterator<N>;
export function stream<T extends MessageTypes>(
  messenger: Messenger,
  types: T,
  options?: StreamOptions<MessageOf<T>>,
): AsyncIterableIterator<MessageOf<T>>;
export function stream(
  messenger: Messenger,
  types: MessageTypes,
  options?: StreamOptions,
): AsyncIterableIterator<Message> {
  const rules = { filter: FUNCTION, signal: SIGNAL, limit: LIMIT, overflow: OVERFLOW };
  const { filter, signal, limit = 10_000, overflow } = readOptions('stream', rules, options);
  const kinds = kindsOf(types);
  const done = { done: true, value: undefined } as const;
  const unread: Message[] = [];
  const readers: ((result: IteratorResult<Message>) => void)[] = [];
  let failure: Error | undefined;

  const take = (message: Message): void => {
    if (readers.length) {
      readers.shift()!({ done: false, value: message });
    } else if (unread.length < limit) {
      unread.push(message);
    } else if (overflow === 'drop-oldest') {
      unread.shift();
      unread.push(message);
    } else if (overflow !== 'drop-newest') {
      failure = new MessengerError(
        'STREAM_OVERFLOW',
        `More than ${limit} messages waited in a stream of ${kinds.map(labelOf).join(', ')}. ` +
          'Read faster, raise "limit", or set "overflow" to drop some.',
      );
      entry.unsubscribe();
    }
  };
  const onClose = (): void => readers.splice(0).forEach((reader) => reader(done));
  const entry = subscribe(hubOf(messenger), kinds, take, { filter, signal, onClose });
  const end = (): typeof done => {
    unread.length = 0;
    failure = undefined;
    entry.unsubscribe();
    return done;
  };

  // Not a generator, which would subscribe late and could not be ended while it waits.
  return {
    async next(): Promise<IteratorResult<Message>> {
      if (signal?.aborted) return end();
      if (unread.length) return { done: false, value: unread.shift()! };
      if (!entry.closed) return new Promise((resolve) => readers.push(resolve));
      const error = failure;
      failure = undefined;
      if (error) throw error;
      return done;
    },
    return: async () => end(),
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
