import { readClasses } from '../classes/arguments.js';
import type { MessageFamilies, MessageOf } from '../classes/message-types.js';
import { subscribe } from '../dispatch/subscribe.js';
import { MessengerError } from '../errors/messenger-error.js';
import { FUNCTION, LIMIT, readOptions, type Rule, SIGNAL } from '../errors/options.js';
import type { Narrowing } from '../listeners/options.js';
import type { Message } from '../message.js';
import { dispatcherOf, type Messenger } from '../messenger.js';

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

const OVERFLOW: Rule = {
  expected: '"error", "drop-oldest" or "drop-newest"',
  accepts: (value) => value === 'error' || value === 'drop-oldest' || value === 'drop-newest',
};

/** The messages of these classes from now on, for `for await`. It ends with the messenger. */
export function stream<T extends MessageFamilies, N extends MessageOf<T>>(
  messenger: Messenger,
  types: T,
  options: StreamOptions<MessageOf<T>> & Narrowing<MessageOf<T>, N>,
): AsyncIterableIterator<N>;
export function stream<T extends MessageFamilies>(
  messenger: Messenger,
  types: T,
  options?: StreamOptions<MessageOf<T>>,
): AsyncIterableIterator<MessageOf<T>>;
export function stream(
  messenger: Messenger,
  types: MessageFamilies,
  options?: StreamOptions,
): AsyncIterableIterator<Message> {
  const rules = { filter: FUNCTION, signal: SIGNAL, limit: LIMIT, overflow: OVERFLOW };
  const { filter, signal, limit = 10_000, overflow } = readOptions('stream', rules, options);
  const classes = readClasses(types);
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
        `More than ${limit} messages waited in a stream of ${classes.map((info) => info.label).join(', ')}. ` +
          'Read faster, raise "limit", or set "overflow" to drop some.',
      );
      subscription.unsubscribe();
    }
  };
  const onClose = (): void => readers.splice(0).forEach((reader) => reader(done));
  const subscription = subscribe(dispatcherOf(messenger), {
    target: take,
    classes,
    options: { filter, signal },
    onClose,
  });
  const end = (): typeof done => {
    unread.length = 0;
    failure = undefined;
    subscription.unsubscribe();
    return done;
  };

  // Not a generator, which would subscribe late and could not be ended while it waits.
  return {
    async next(): Promise<IteratorResult<Message>> {
      if (signal?.aborted) return end();
      if (unread.length) return { done: false, value: unread.shift()! };
      if (!subscription.closed) return new Promise((resolve) => readers.push(resolve));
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
