// Connects to JetStream, and retries its transient failures.
import {
  jetstream,
  type JetStreamClient,
  type JetStreamManager,
  jetstreamManager,
  type PubAck,
} from '@nats-io/jetstream';
import { headers as newHeaders, type MsgHdrs, type NatsConnection } from '@nats-io/nats-core';
import { MessengerError, withCause } from '../../../core/errors.js';
import { sleep } from '../../../extras/waiting.js';

/** Longer than a cluster takes to choose a leader. */
export const RETRY_TIMEOUT = 30_000;
const PAUSE = 250;

/** Errors from a server that is down or starting. The client reports no answer as "not enabled". */
const TRANSIENT_NAMES = ['TimeoutError', 'RequestError', 'JetStreamNotEnabled', 'NotYetStored'];

/** The server's own codes. */
const TRANSIENT_CODES = {
  noLeader: 10008,
  streamOffline: 10118,
  consumerOffline: 10119,
  sameIdBeingStored: 10158,
  tooManyRequests: 10167,
};

export interface Server {
  readonly connection: NatsConnection;
  readonly client: JetStreamClient;
  readonly manager: JetStreamManager;
}

export async function serverOf(
  connection: NatsConnection,
  domain: string | undefined,
): Promise<Server> {
  // A new object for each, since the client changes it.
  const options = (): { domain?: string } => (domain === undefined ? {} : { domain });
  try {
    const manager = await jetstreamManager(connection, options());
    return { connection, client: jetstream(connection, options()), manager };
  } catch (error) {
    if ((error as Error).name !== 'JetStreamNotEnabled') throw error;
    const text =
      domain === undefined
        ? 'JetStream is off for this server or account. Start nats-server with -js.'
        : `No JetStream answers in the domain ${domain}. Check "domain", and start nats-server with -js.`;
    throw withCause(new MessengerError('STREAM_MISMATCH', text), error);
  }
}

/** Server 2.10 calls a message a duplicate while the first copy may still fail to be stored. */
export async function storeOnce(
  client: JetStreamClient,
  subject: string,
  data: Uint8Array | undefined,
  { msgID, headers }: { msgID: string; headers: Record<string, string> | undefined },
): Promise<PubAck> {
  const options = headers ? { msgID, headers: toNatsHeaders(headers) } : { msgID };
  const answer = await client.publish(subject, data, options);
  if (answer.seq > 0) return answer;
  const text = 'an earlier message with its id is still being stored';
  throw Object.assign(new Error(text), { name: 'NotYetStored' });
}

function toNatsHeaders(values: Record<string, string>): MsgHdrs {
  const all = newHeaders();
  for (const [name, value] of Object.entries(values)) all.set(name, value);
  return all;
}

export function isTransient(thrown: unknown): boolean {
  const { name, code, cause } = thrown as Error & { code?: number; cause?: Error };
  if (cause?.name === 'PermissionViolationError') return false;
  return TRANSIENT_NAMES.includes(name) || Object.values(TRANSIENT_CODES).includes(code!);
}

export function isNotFound(error: unknown): boolean {
  return (error as Error).name.endsWith('NotFoundError');
}

/** Undefined if the server says that the stream or the consumer does not exist. */
export function ifFound<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error) => (isNotFound(error) ? undefined : Promise.reject(error)));
}

/** Tries again for as long as `shouldRetry` says so, and the time is not up. */
export async function retrying<T>(
  work: () => Promise<T>,
  shouldRetry: (error: unknown) => boolean,
  timeout = RETRY_TIMEOUT,
): Promise<T> {
  const deadline = Date.now() + timeout;
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!shouldRetry(error) || Date.now() > deadline) throw error;
    }
    await sleep(PAUSE);
  }
}
