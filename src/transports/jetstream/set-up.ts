// Makes the streams and the consumer where they are missing. One that exists is never altered.
import {
  AckPolicy,
  type ConsumerConfig,
  DeliverPolicy,
  JetStreamApiCodes,
  type JetStreamManager,
  jetstreamManager,
  RetentionPolicy,
  StorageType,
  type StreamConfig,
} from '@nats-io/jetstream';
import { millis, nanos, type NatsConnection } from '@nats-io/nats-core';
import { MessengerError, withCause } from '../../errors/messenger-error.js';
import { Subjects } from '../nats/subjects.js';
import type { Settings } from './settings.js';

const WEEK = 7 * 24 * 3_600_000;
const DEFAULT_ACK_WAIT = 30_000;
const FAMILIES = 'boo-messenger takes in: ';

/** For each setting, whether what the server has will do, and otherwise what is needed. */
type Needs<C> = { [K in keyof C]?: readonly [fits: boolean, needed: string] };

export async function managerOf(connection: NatsConnection): Promise<JetStreamManager> {
  try {
    return await jetstreamManager(connection);
  } catch (error) {
    if ((error as Error).name !== 'JetStreamNotEnabled') throw error;
    const text = 'JetStream is off for this server or account. Start nats-server with -js.';
    throw withCause(new MessengerError('STREAM_MISMATCH', text), error);
  }
}

/** `maxAge` is only checked if it is given. Returns how long the server remembers a message's id. */
export async function ensureStream(
  manager: JetStreamManager,
  wanted: { name: string; subject: string; maxAge: number | undefined },
): Promise<number> {
  const { name, subject, maxAge } = wanted;
  const max_age = maxAge === Infinity ? 0 : nanos(maxAge ?? WEEK);
  const { config } = await manager.streams.info(name).catch((error) => {
    if (error.code !== JetStreamApiCodes.StreamNotFound) throw error;
    const settings = { name, subjects: [subject], max_age, storage: StorageType.File };
    return manager.streams
      .add(settings)
      .catch(
        orWhatAnotherMade(`The stream ${name} on ${subject}`, () => manager.streams.info(name)),
      );
  });
  checkFit<StreamConfig>(`The stream ${name}`, config, {
    subjects: [config.subjects?.includes(subject), `a list with ${subject}`],
    storage: [config.storage === StorageType.File, 'file'],
    retention: [config.retention === RetentionPolicy.Limits, 'limits'],
    max_age: [
      maxAge === undefined || config.max_age === max_age,
      `${max_age} (nanoseconds, from "maxAge")`,
    ],
    no_ack: [!config.no_ack, 'false'],
    sealed: [!config.sealed, 'false'],
  });
  return millis(config.duplicate_window);
}

/** Returns how long the server waits for an acknowledgement. */
export async function ensureConsumer(
  manager: JetStreamManager,
  settings: Settings,
  families: readonly string[],
): Promise<number> {
  const { stream, prefix, ackWait } = settings;
  const name = settings.consumer!;
  const wanted = {
    durable_name: name,
    // Server 2.9 has one filter for a consumer, so the link passes over the rest itself. A member with
    // other families would pass over ours, and so they are written down.
    filter_subject: new Subjects(prefix).ofFamily(commonAncestor(families)),
    description:
      FAMILIES +
      families
        .map((type) => type || 'Message')
        .sort()
        .join(' '),
    deliver_policy: DeliverPolicy.All,
    ack_policy: AckPolicy.Explicit,
    ack_wait: nanos(ackWait ?? DEFAULT_ACK_WAIT),
    // The server would drop a message at its own limit, with no dead letter.
    max_deliver: -1,
    // Messages that wait to be tried again count as pending, and must not block the rest.
    max_ack_pending: -1,
  };
  const read = (): ReturnType<typeof manager.consumers.info> =>
    manager.consumers.info(stream, name);
  // Looked for first: on server 2.9, adding it again would change it.
  const { config } = await read().catch((error) => {
    if (error.code !== JetStreamApiCodes.ConsumerNotFound) throw error;
    return manager.consumers
      .add(stream, wanted)
      .catch(orWhatAnotherMade(`The consumer ${name}`, read));
  });
  const isOurs = config.description?.startsWith(FAMILIES) === true;
  checkFit<ConsumerConfig>(`The consumer ${name}`, config, {
    filter_subject: [config.filter_subject === wanted.filter_subject, wanted.filter_subject],
    description: [!isOurs || config.description === wanted.description, `"${wanted.description}"`],
    deliver_subject: [!config.deliver_subject, 'none, as for a pull consumer'],
    ack_policy: [config.ack_policy === wanted.ack_policy, wanted.ack_policy],
    ack_wait: [
      ackWait === undefined || config.ack_wait === wanted.ack_wait,
      `${wanted.ack_wait} (nanoseconds, from "ackWait")`,
    ],
    max_deliver: [config.max_deliver === -1, '-1'],
    backoff: [!config.backoff?.length, 'none'],
    headers_only: [!config.headers_only, 'false'],
  });
  return millis(config.ack_wait!);
}

/** Processes that start together may all try to make it. */
function orWhatAnotherMade<T>(what: string, read: () => Promise<T>): (error: Error) => Promise<T> {
  return (error) =>
    read().catch(() => {
      const text = `${what} could not be made: ${error.message}. Check the server, or choose another name and prefix.`;
      throw withCause(new MessengerError('STREAM_MISMATCH', text), error);
    });
}

function checkFit<C>(what: string, config: C, needs: Needs<C>): void {
  const differences = (Object.keys(needs) as (keyof C & string)[])
    .filter((key) => !needs[key]![0])
    .map(
      (key) =>
        `its ${key} is ${JSON.stringify(config[key]) ?? 'not set'}, but must be ${needs[key]![1]}`,
    );
  if (differences.length === 0) return;
  throw new MessengerError(
    'STREAM_MISMATCH',
    `${what} exists, and ${differences.join('; ')}. It was left as it is: change it on the server, or choose another name.`,
  );
}

function commonAncestor(types: readonly string[]): string {
  const lines = types.map((type) => type.split('.'));
  const differsAt = lines[0]!.findIndex((name, i) => lines.some((line) => line[i] !== name));
  return (differsAt < 0 ? lines[0]! : lines[0]!.slice(0, differsAt)).join('.');
}
