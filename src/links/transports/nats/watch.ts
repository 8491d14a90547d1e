// The client tells of denied permissions and lost connections only through `status()`. That cannot
// be stopped while it waits, so each connection has one reader, which its links share.
import { MessengerError, withCause } from '../../../core/errors.js';
import { endsWithin } from '../../../extras/waiting.js';
import { CLOSE_TIMEOUT } from '../../link/abilities.js';
import type { FullClient, NatsStatus } from './client.js';

export interface Watcher {
  status(status: NatsStatus): void;
  /** With an error if the client gave up. */
  closed(error: Error | void): void;
}

const watchersByClient = new WeakMap<FullClient, Set<Watcher>>();

/** The result stops watching. */
export function watch(client: FullClient, watcher: Watcher): () => void {
  const watchers = watchersByClient.get(client) ?? startReading(client);
  watchers.add(watcher);
  return () => watchers.delete(watcher);
}

export function gaveUp(error: Error): MessengerError {
  const text = `The NATS client has given up: ${error.message}. Connect and bridge again.`;
  return withCause(new MessengerError('BRIDGE_CLOSED', text), error);
}

/** The client rejects a flush with this when it dials again. */
export function isConnectionDown(error: unknown): boolean {
  return (error as Error).name === 'RequestError';
}

/**
 * Waits for work that needs the server's answer. The client settles no flush when it closes, and a
 * frozen server answers none. `risk` and `fix` complete the error texts.
 */
export async function waitForServer<T>(
  work: Promise<T>,
  connectionClosed: Promise<void>,
  progress: () => number,
  { risk, fix }: { risk: string; fix: string },
): Promise<T | void> {
  const result = Promise.race([work, connectionClosed]).catch((error) => {
    if (!isConnectionDown(error)) throw error;
    const text = `The link closed while the NATS connection was down, so ${risk}. Check the server and the network.`;
    throw withCause(new MessengerError('BRIDGE_FAILED', text), error);
  });
  if (await endsWithin(CLOSE_TIMEOUT, result, progress)) return result;
  const text = `The NATS server did not answer within ${CLOSE_TIMEOUT} ms, so ${risk}. ${fix}.`;
  throw new MessengerError('TIMEOUT', text);
}

function startReading(client: FullClient): Set<Watcher> {
  const watchers = new Set<Watcher>();
  watchersByClient.set(client, watchers);
  void client.closed?.().then((error) => watchers.forEach((watcher) => watcher.closed(error)));
  void readStatus(client, watchers);
  return watchers;
}

async function readStatus(client: FullClient, watchers: Set<Watcher>): Promise<void> {
  for await (const status of client.status?.() ?? []) {
    watchers.forEach((watcher) => watcher.status(status));
  }
}
