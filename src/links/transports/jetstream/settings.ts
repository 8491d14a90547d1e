// The options of `jetStreamTransport`, with their checks and defaults.
import {
  COUNT,
  FUNCTION,
  oneOf,
  orInfinity,
  readOptions,
  type Rule,
  type Rules,
  tagOf,
  wholeNumber,
} from '../../../core/checks.js';
import { type Message, MessengerError } from '../../../core/index.js';
import { DEFAULT_MAX_BYTES } from '../../link/abilities.js';
import { NAME } from '../nats/subjects.js';

/** Methods, so that a function may name the class that its link carries. */
interface MessageCallbacks {
  idOf(message: Message): string | undefined;
  retryIf(error: unknown, message: Message): boolean;
}

/** The options of `jetStreamTransport`. Times are in milliseconds. */
export interface JetStreamTransportOptions {
  /** The stream's name. Default `boo`. */
  stream?: string | undefined;
  /** The start of every subject, which nothing else may use. Default: the stream's name and `-stored`. */
  prefix?: string | undefined;
  /** How long the stream keeps a message, handled or not. Default: a week. `Infinity` is for ever. */
  maxAge?: number | undefined;
  /** How many servers of a cluster store a new stream. Default: 1, or as many as the stream has. */
  replicas?: number | undefined;
  /** The JetStream domain of the stream, if that is not the connection's own domain. */
  domain?: string | undefined;
  /** The id that a message is stored under, so that a repeated send is stored once. Default: a new one. */
  idOf?: MessageCallbacks['idOf'] | undefined;
  /** The durable consumer. Processes with the same name share it. Without one, the link only sends. */
  consumer?: string | undefined;
  /** Where a new consumer begins. Default `'oldest'`. */
  start?: 'oldest' | 'new' | Date | undefined;
  /** What becomes of a message that no handler takes. Default `'acknowledge'`, with a warning. */
  unhandled?: 'acknowledge' | 'fail' | undefined;
  /** How many messages this link handles at once. Default 1. */
  concurrency?: number | undefined;
  /** How soon a message is redelivered after its process has died. Default 30,000. */
  ackWait?: number | undefined;
  /** How often a message is tried before it is a dead letter. Default 5. */
  maxAttempts?: number | undefined;
  /** The delay after a first failure. It doubles with each further one, up to an hour. Default 1,000. */
  retryDelay?: number | undefined;
  /** Returning false makes a failed message a dead letter at once. */
  retryIf?: MessageCallbacks['retryIf'] | undefined;
  /** After this long an attempt fails, and its signal aborts. Default: none. */
  handlerTimeout?: number | undefined;
  /** The largest encoded message, in either direction. Default: 1 MiB less 16 KiB for headers. */
  maxBytes?: number | undefined;
}

/** @internal `maxAge` and `ackWait` stay undefined, since then what the server has will do. */
export type Settings = JetStreamTransportOptions & {
  readonly [
    K in 'stream' | 'prefix' | 'concurrency' | 'maxAttempts' | 'retryDelay' | 'maxBytes'
  ]: NonNullable<JetStreamTransportOptions[K]>;
};

/** @internal */
export const DEFAULT_STREAM = 'boo';

/** @internal A dead letter's headers must fit beside its message. */
export const ROOM_FOR_HEADERS = 2 ** 14;

/** @internal So that an id fits in a dead letter's header. */
export const MAX_ID_LENGTH = 200;

/** @internal */
export const SIMPLE_NAME: Rule = {
  expected: 'at most 100 letters, digits, "_" and "-"',
  accepts: (value) => typeof value === 'string' && /^[\w-]{1,100}$/.test(value),
};

/** A hundred years, so that it fits the server's 64 bits of nanoseconds. */
const MAX_AGE = 100 * 365 * 24 * 3_600_000;

const milliseconds = (min: number, max: number): Rule =>
  wholeNumber(min, max, 'whole milliseconds');

/** The tolerance for clocks that differ. */
const A_MINUTE = 60_000;

const RULES: Rules = {
  stream: SIMPLE_NAME,
  prefix: NAME,
  maxAge: orInfinity(milliseconds(1000, MAX_AGE)),
  replicas: wholeNumber(1, 5),
  domain: SIMPLE_NAME,
  idOf: FUNCTION,
  consumer: SIMPLE_NAME,
  start: {
    expected: '"oldest", "new" or a Date that has passed',
    accepts: (value) =>
      value === 'oldest' ||
      value === 'new' ||
      (isDate(value) && value.getTime() < Date.now() + A_MINUTE),
  },
  unhandled: oneOf('acknowledge', 'fail'),
  concurrency: COUNT,
  ackWait: milliseconds(100, 2 ** 31 - 1),
  maxAttempts: COUNT,
  retryDelay: milliseconds(0, 3_600_000),
  retryIf: FUNCTION,
  handlerTimeout: orInfinity(milliseconds(1, 2 ** 31 - 1)),
  maxBytes: COUNT,
};

const FOR_READERS = [
  'start',
  'unhandled',
  'concurrency',
  'ackWait',
  'maxAttempts',
  'retryDelay',
  'retryIf',
  'handlerTimeout',
] as const;

/** By its tag, since a test's sandbox has a Date class of its own. */
function isDate(value: unknown): value is Date {
  return tagOf(value) === '[object Date]';
}

/** @internal */
export function readSettings(given: JetStreamTransportOptions | undefined): Settings {
  const options = readOptions('jetStreamTransport', RULES, given);
  const forReaders = FOR_READERS.find((key) => options[key] !== undefined);
  if (forReaders !== undefined && options.consumer === undefined) {
    throw new MessengerError(
      'BAD_OPTION',
      `"${forReaders}" needs a "consumer": without one, nothing is received.`,
    );
  }
  const { stream = DEFAULT_STREAM, prefix = `${stream}-stored` } = options;
  const { concurrency = 1, maxAttempts = 5, retryDelay = 1000 } = options;
  const { maxBytes = DEFAULT_MAX_BYTES - ROOM_FOR_HEADERS } = options;
  return { ...options, stream, prefix, concurrency, maxAttempts, retryDelay, maxBytes };
}
