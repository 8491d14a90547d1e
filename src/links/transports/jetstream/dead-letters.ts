// Stores, lists and retries dead letters. `Handling` decides when a message becomes one.
import type { JetStreamClient, StoredMsg } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/nats-core';
import { isPlainObject, readOptions, tryOr, wrongValue } from '../../../core/checks.js';
import { MessengerError, withCause } from '../../../core/errors.js';
import type { Failure } from '../../link/abilities.js';
import { readable } from '../../link/frames.js';
import { checkClient, maxPayloadOf, type NatsClient } from '../nats/client.js';
import { Codec } from '../nats/codec.js';
import { readTraceHeaders, traceHeadersFor } from '../nats/trace-headers.js';
import { findConsumer, passesFilter } from './consumers.js';
import { notStored } from './publisher.js';
import { FOR_HEADER, ID_HEADER, type Received } from './received.js';
import { isNotFound, type Server, serverOf, storeOnce } from './server.js';
import {
  DEFAULT_STREAM,
  MAX_ID_LENGTH,
  ROOM_FOR_HEADERS,
  type Settings,
  SIMPLE_NAME,
} from './settings.js';

/** A message that a consumer has given up on. */
export interface DeadLetter {
  /** The `id` that `deliveryOf` gave. It stays the same after `retry`. */
  readonly id: string;
  /** The class's ancestry, base class first, as in `Ball.BallKicked`, escaped as on the wire. */
  readonly type: string;
  /** The same, with the class names unescaped. */
  readonly typeName: string;
  /** Its fields as they were stored, unchecked. Undefined if they cannot be read. */
  readonly fields: Readonly<Record<string, unknown>> | undefined;
  /** The name and message of its last failure. */
  readonly error: Error;
  readonly attempts: number;
  readonly failedAt: Date;
  /** Removes the dead letter, and stores its message again for this consumer, with no attempts used. */
  retry(): Promise<void>;
  /** Deletes the dead letter. */
  discard(): Promise<void>;
}

/** The options of `deadLetters`. */
export interface DeadLettersOptions {
  /** Default `boo`. */
  stream?: string | undefined;
  consumer: string;
  /** The JetStream domain, as given to `jetStreamTransport`. */
  domain?: string | undefined;
}

interface Source extends Server {
  readonly stream: string;
  readonly consumer: string;
}

/** The details of a dead letter, as JSON and then percent-encoded. */
const DEAD_LETTER_HEADER = 'Boo-Letter';

interface DeadLetterDetails {
  readonly id: string;
  readonly subject: string;
  readonly type: string;
  readonly attempts: number;
  readonly error: Failure['error'];
  /** The message's sequence number in the main stream. Set if the payload was too large to copy. */
  readonly sequence?: number | undefined;
}

/** @internal */
export const deadStreamOf = (stream: string): string => `${stream}-dead`;
/** @internal */
export const deadSubjectOf = (stream: string, consumer: string): string =>
  `_DEAD.${stream}.${consumer}`;

/** @internal Short enough for a header or a note. */
export function truncated({ name, message }: Failure['error']): Failure['error'] {
  return { name: name.slice(0, 100), message: message.slice(0, 800) };
}

/** @internal Stores the payload as it came, with a header that says why it failed. */
export async function storeDeadLetter(
  client: JetStreamClient,
  { stream, consumer }: Settings,
  message: Received,
  given: { type: string; attempts: number; error: Failure['error']; maxPayload: number },
): Promise<void> {
  const fits = message.data.length + ROOM_FOR_HEADERS <= given.maxPayload;
  const details: DeadLetterDetails = {
    id: message.id.slice(0, MAX_ID_LENGTH),
    subject: message.subject,
    type: given.type,
    attempts: given.attempts,
    error: truncated(given.error),
    sequence: fits ? undefined : message.sequence,
  };
  const headers = {
    [DEAD_LETTER_HEADER]: encodeURIComponent(JSON.stringify(details)),
    // So that a retry is in the same trace.
    ...readTraceHeaders(message),
  };
  await storeOnce(client, deadSubjectOf(stream, consumer!), fits ? message.data : undefined, {
    headers,
    // So a crash between this and the acknowledgement makes no second dead letter.
    msgID: `${consumer}-${message.sequence}-${message.storedAt}`,
  }).catch((error: Error) => {
    if (error.name !== 'JetStreamNotEnabled') throw error;
    const text = `the stream ${deadStreamOf(stream)} does not answer. If it was deleted, bridge again to make it anew`;
    throw withCause(new Error(text), error);
  });
}

/** The dead letters that a consumer has now, oldest first. */
export function deadLetters(
  connection: NatsClient,
  options: DeadLettersOptions,
): AsyncIterable<DeadLetter> {
  checkClient(connection);
  const rules = { stream: SIMPLE_NAME, consumer: SIMPLE_NAME, domain: SIMPLE_NAME };
  const { stream = DEFAULT_STREAM, consumer, domain } = readOptions('deadLetters', rules, options);
  if (consumer === undefined)
    throw wrongValue('BAD_OPTION', 'a name as "consumer" of deadLetters', consumer);
  return {
    [Symbol.asyncIterator]: () => list(connection as NatsConnection, domain, stream, consumer),
  };
}

async function* list(
  connection: NatsConnection,
  domain: string | undefined,
  stream: string,
  consumer: string,
): AsyncGenerator<DeadLetter> {
  const source = { ...(await serverOf(connection, domain)), stream, consumer };
  const { manager } = source;
  const noSuchConsumer = (error: Error): never => {
    if (!isNotFound(error)) throw error;
    const text = `The stream ${stream} has no consumer ${consumer}. Give the names that its link has.`;
    throw withCause(new MessengerError('BAD_OPTION', text), error);
  };
  const { state } = await manager.streams.info(deadStreamOf(stream)).catch(async (error) => {
    if (!isNotFound(error) || !(await findConsumer(manager, source))) return noSuchConsumer(error);
    const text = `The stream ${deadStreamOf(stream)} is missing, with any dead letters that it had. A link of the consumer makes it as it starts.`;
    throw withCause(new MessengerError('STREAM_MISMATCH', text), error);
  });
  let stored = await nextDeadLetter(source, 1);
  // A misspelt name must give an error, not an empty list.
  if (stored === null) await manager.consumers.info(stream, consumer).catch(noSuchConsumer);
  while (stored !== null && stored.seq <= state.last_seq) {
    yield await readDeadLetter(source, stored);
    stored = await nextDeadLetter(source, stored.seq + 1);
  }
}

function nextDeadLetter(
  { manager, stream, consumer }: Source,
  seq: number,
): Promise<StoredMsg | null> {
  const query = { seq, next_by_subj: deadSubjectOf(stream, consumer) };
  return manager.streams.getMessage(deadStreamOf(stream), query);
}

async function readDeadLetter(source: Source, stored: StoredMsg): Promise<DeadLetter> {
  const { client, manager, stream, consumer } = source;
  const details: DeadLetterDetails = JSON.parse(
    decodeURIComponent(stored.header.get(DEAD_LETTER_HEADER)),
  );
  const { id, subject, type, attempts, error, sequence } = details;
  const original =
    sequence === undefined ? stored : await manager.streams.getMessage(stream, { seq: sequence });
  const stillExists = async (): Promise<boolean> =>
    (await nextDeadLetter(source, stored.seq))?.seq === stored.seq;

  async function discard(): Promise<void> {
    try {
      await manager.streams.deleteMessage(deadStreamOf(stream), stored.seq, false);
    } catch (failure) {
      if (await stillExists()) throw failure;
    }
  }

  async function retry(): Promise<void> {
    if (original === null || !(await stillExists())) {
      throw new MessengerError(
        'NOT_STORED',
        `The dead letter ${id} was retried or discarded, or its message has expired. List them again.`,
      );
    }
    const config = await findConsumer(manager, source);
    if (config === undefined || !passesFilter(config, subject)) {
      throw new MessengerError(
        'NOT_STORED',
        `The dead letter ${id} stays, since no consumer ${consumer} reads ${subject} now. Start a process that takes it in first.`,
      );
    }
    const trace = readTraceHeaders({ headers: original.header });
    const headers = {
      [ID_HEADER]: id,
      [FOR_HEADER]: consumer,
      ...traceHeadersFor(trace, original.data, maxPayloadOf(source.connection)),
    };
    // Stored before the dead letter is deleted, so that a failure in between loses nothing.
    const options = { headers, msgID: `retry-${stored.seq}-${stored.timestamp}` };
    try {
      await storeOnce(client, subject, original.data, options);
    } catch (failure) {
      throw notStored(subject, failure as Error);
    }
    await discard();
  }

  return {
    id,
    type,
    typeName: readable(type),
    fields: original ? fieldsIn(original.data, subject) : undefined,
    error: Object.assign(new Error(error.message), {
      name: error.name,
      stack: `${error.name}: ${error.message}`,
    }),
    attempts,
    failedAt: stored.time,
    retry,
    discard,
  };
}

/** If they cannot be read, the dead letter's own error says why. */
function fieldsIn(data: Uint8Array, subject: string): Record<string, unknown> | undefined {
  const frame = tryOr(
    undefined,
    () => new Codec('', Infinity).decode({ data, subject }, 'message').frame,
  );
  return isPlainObject(frame?.fields) ? frame.fields : undefined;
}
