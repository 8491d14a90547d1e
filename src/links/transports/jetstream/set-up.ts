// Makes the streams and the consumer of a link. Each step is idempotent, so a failed run is repeated.
import type { ConsumerConfig } from '@nats-io/jetstream';
import { millis, type NatsConnection } from '@nats-io/nats-core';
import { MessengerError, withCause } from '../../../core/errors.js';
import { sleep } from '../../../extras/waiting.js';
import type { TransportHost } from '../../link/transport.js';
import { Subjects } from '../nats/subjects.js';
import type { Warn } from './config-checks.js';
import {
  checkConsumer,
  findConsumer,
  makeConsumer,
  warnOfConsumer,
  warnOfFilter,
  widenConsumer,
} from './consumers.js';
import { deadStreamOf, deadSubjectOf } from './dead-letters.js';
import { CLASSES_CACHE_TIME, recordClasses, startRecord } from './members.js';
import { Notes, notesStreamOf, notesSubjectOf } from './notes.js';
import { isTransient, RETRY_TIMEOUT, retrying, type Server, serverOf } from './server.js';
import type { Settings } from './settings.js';
import { ensureStream } from './streams.js';

/** More than members that start together need, to see each other's changes. */
const MAX_ROUNDS = 40;
/** The server's error code for too few servers to hold the replicas. */
const NO_PEERS = 10005;

/** What set-up has found out about the stream. */
export interface StreamFacts {
  /** Distinguishes the stream from one of the same name elsewhere. */
  readonly identity: string;
  /** How long the stream remembers a message id. */
  readonly duplicateWindow: number;
  readonly maxAge: number;
  /** Payload and headers together. */
  readonly maxMessageSize: number;
}

export interface SetUp {
  readonly server: Server;
  readonly stream: StreamFacts;
  /** Undefined for a link that only sends. */
  readonly consumer?: { readonly config: ConsumerConfig; readonly notes: Notes | undefined };
}

export interface Wanted {
  readonly connection: NatsConnection;
  readonly host: TransportHost;
  readonly settings: Settings;
  /** Whether anybody still wants what is being retried. */
  mayRetry(): boolean;
}

export async function setUp(wanted: Wanted): Promise<SetUp> {
  const { connection, host } = wanted;
  const shouldRetry = (error: unknown): boolean =>
    (isTransient(error) || isClusterStarting(connection, error)) && wanted.mayRetry();
  let warnings: MessengerError[] = [];
  try {
    const result = await retrying(() => {
      warnings = [];
      return setUpOnce(wanted, (warning) => warnings.push(warning));
    }, shouldRetry);
    for (const warning of warnings) host.link!.warn(warning);
    return result;
  } catch (error) {
    if (!isTransient(error)) throw error;
    const text = `JetStream did not answer within ${RETRY_TIMEOUT} ms: ${(error as Error).message}. Check the server, and bridge again.`;
    throw withCause(new MessengerError('STREAM_MISMATCH', text), error);
  }
}

/** Its JetStream may seem to be off, or to have too few servers for the replicas. */
function isClusterStarting({ info }: NatsConnection, error: unknown): boolean {
  const { cause } = error as { cause?: Error & { code?: number } };
  const isCluster = info?.cluster !== undefined && info.jetstream === true;
  return isCluster && (cause?.name === 'JetStreamNotEnabled' || cause?.code === NO_PEERS);
}

async function setUpOnce(wanted: Wanted, warn: Warn): Promise<SetUp> {
  const { connection, settings } = wanted;
  const { stream: name, prefix, domain, maxAge, replicas } = settings;
  const server = await serverOf(connection, domain);
  const { manager } = server;
  const subject = new Subjects(prefix).ofFamily('');
  const { config, created } = await ensureStream(
    manager,
    { name, subject, maxAge, replicas },
    warn,
  );
  const stream = {
    identity: `${name} ${prefix} ${created}`,
    duplicateWindow: millis(config.duplicate_window),
    maxAge: millis(config.max_age) || Infinity,
    maxMessageSize: config.max_msg_size > 0 ? config.max_msg_size : Infinity,
  };
  if (settings.consumer === undefined) return { server, stream };

  const replicasOfMain = config.num_replicas;
  const dead = { name: deadStreamOf(name), subject: deadSubjectOf(name, '*') };
  await ensureStream(manager, { ...dead, maxAge: Infinity, replicasOfMain }, warn);
  const notes = await openNotes(server, wanted, replicasOfMain, warn);
  const consumer = await joinConsumer(server, wanted, notes, warn);
  warnOfConsumer(consumer.config, settings, replicasOfMain, warn);
  return { server, stream, consumer };
}

async function openNotes(
  server: Server,
  { settings, mayRetry }: Wanted,
  replicasOfMain: number,
  warn: Warn,
): Promise<Notes | undefined> {
  const { stream, consumer } = settings;
  const names = { name: notesStreamOf(stream), subject: `${notesSubjectOf(stream)}.>` };
  try {
    const wanted = { ...names, maxAge: Infinity, replicasOfMain, keepsOnlyLatest: true };
    await ensureStream(server.manager, wanted, warn);
    return new Notes(server, stream, consumer!, mayRetry);
  } catch (error) {
    return doWithoutNotes(settings, error, warn);
  }
}

/** An account may have been given no more streams or subjects than the messages and dead letters need. */
function doWithoutNotes({ stream }: Settings, error: unknown, warn: Warn): undefined {
  if (isTransient(error)) throw error;
  const text = `The link keeps no notes, so it may take a subclass that only another member lists, and every delivery counts as an attempt. Allow the stream ${notesStreamOf(stream)} and the subjects _BOO.${stream}.>. The cause: ${(error as Error).message}`;
  warn(withCause(new MessengerError('WEAK_SETTING', text), error));
  return undefined;
}

/** After each change it waits and checks again, since another starting member may undo it. */
async function joinConsumer(
  { manager }: Server,
  { host, settings }: Wanted,
  opened: Notes | undefined,
  warn: Warn,
): Promise<NonNullable<SetUp['consumer']>> {
  let notes = opened;
  const { listed } = host.link!;
  const dropNotes = (error: unknown): undefined => (notes = doWithoutNotes(settings, error, warn));

  for (let round = 0; round < MAX_ROUNDS; round++) {
    const config = await findConsumer(manager, settings);
    if (config === undefined) {
      if (notes) await startRecord(notes, listed).catch(dropNotes);
      await makeConsumer(manager, settings, host.incoming);
    } else {
      checkConsumer(config, settings, host.incoming);
      if (round === 0) warnOfFilter(config, settings, warn);
      const isWidened = await widenConsumer(manager, settings, config, host.incoming);
      const wasMissing =
        notes && (await recordClasses(notes, listed, { always: true }).catch(dropNotes));
      if (!isWidened && !wasMissing) return { config, notes };
    }
    await sleep(CLASSES_CACHE_TIME);
  }
  const text = `The consumer ${settings.consumer} keeps being changed back. Find what else alters it.`;
  throw new MessengerError('STREAM_MISMATCH', text);
}
