/// <reference lib="esnext.disposable" preserve="true" />
import { FILTER, FLAG, LIMIT, oneOf, readOptions, SIGNAL } from '../core/checks.js';
import { readClasses } from '../core/classes/arguments.js';
import type { MessageFamilies, MessageOf } from '../core/classes/message-types.js';
import { MessengerError } from '../core/errors.js';
import { markPassive } from '../core/invoke.js';
import type { Message } from '../core/message.js';
import { dispatcherOf, type Messenger } from '../core/messenger.js';
import { ensureSymbol } from '../core/runtime.js';
import type { Narrowing } from '../core/subscriptions/options.js';
import { subscribe } from '../core/subscriptions/subscribe.js';
import { Line } from './line.js';

ensureSymbol('asyncDispose');

/** Messages for `for await`. Ending it in any way ends its subscription. */
export interface MessageStream<M> extends AsyncIterableIterator<M> {
  return<R = undefined>(value?: R | PromiseLike<R>): Promise<IteratorReturnResult<R>>;
  throw(error?: unknown): Promise<IteratorResult<M>>;
  [Symbol.asyncIterator](): MessageStream<M>;
  /** Ends it at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void>;
}

/** The options of `stream`. */
export interface StreamOptions<M = Message> {
  /** Yields only the messages where this returns true. */
  filter?: ((message: M) => boolean) | undefined;
  /** Aborting it ends the stream, and drops what was not yet read. */
  signal?: AbortSignal | undefined;
  /** Starts with the retained messages that match, oldest first. */
  replay?: boolean | undefined;
  /** How many messages may wait to be read. Default 10,000. */
  limit?: number | undefined;
  /** What one more does. The default, `'error'`, yields what waits and then throws. */
  overflow?: 'error' | 'drop-oldest' | 'drop-newest' | undefined;
}

const OVERFLOW = oneOf('error', 'drop-oldest', 'drop-newest');
const RULES = { filter: FILTER, signal: SIGNAL, replay: FLAG, limit: LIMIT, overflow: OVERFLOW };

/** The messages of these classes from now on, for `for await`. It ends with the messenger. */
export function stream<T extends MessageFamilies, N extends MessageOf<T>>(
  messenger: Messenger,
  types: T,
  options: StreamOptions<MessageOf<T>> & Narrowing<MessageOf<T>, N>,
  // Not a `MessageStream`, though it is one at run time: programs depend on this exact type.
): AsyncIterableIterator<N>;
export function stream<T extends MessageFamilies>(
  messenger: Messenger,
  types: T,
  options?: StreamOptions<MessageOf<T>>,
): MessageStream<MessageOf<T>>;
export function stream(
  messenger: Messenger,
  types: MessageFamilies,
  options?: StreamOptions,
): MessageStream<Message> {
  const given = readOptions('stream', RULES, options);
  const { filter, signal, replay, limit = 10_000, overflow } = given;
  const classes = readClasses(types);
  const done = { done: true, value: undefined } as const;
  let unread = new Line<Message>();
  const readers = new Line<(result: IteratorResult<Message>) => void>();
  let failure: Error | undefined;
  let isSubscribing = true;

  const take = (message: Message): void => {
    if (readers.length) {
      readers.shift()({ done: false, value: message });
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
      if (!isSubscribing) subscription.unsubscribe();
    }
  };
  const onClose = (): void => {
    while (readers.length) readers.shift()(done);
  };
  const subscription = subscribe(dispatcherOf(messenger), {
    target: markPassive(take),
    classes,
    options: { filter, signal, replay },
    onClose,
  });
  isSubscribing = false;
  // The replay alone may have overflowed it.
  if (failure) subscription.unsubscribe();
  const end = (): typeof done => {
    unread = new Line();
    failure = undefined;
    subscription.unsubscribe();
    return done;
  };

  // Not a generator, which would subscribe late and could not be ended while it waits.
  return {
    async next(): Promise<IteratorResult<Message>> {
      if (signal?.aborted) return end();
      if (unread.length) return { done: false, value: unread.shift() };
      if (!subscription.closed) return new Promise((resolve) => readers.push(resolve));
      const error = failure;
      failure = undefined;
      if (error) throw error;
      return done;
    },
    async return<R>(value?: R | PromiseLike<R>): Promise<IteratorReturnResult<R>> {
      end();
      return { done: true, value: (await value) as R };
    },
    async throw(error?: unknown): Promise<never> {
      end();
      throw error;
    },
    async [Symbol.asyncDispose](): Promise<void> {
      end();
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
