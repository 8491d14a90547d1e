// A cluster, a shop and the workers of two consumers, each in a process of its own.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { deadLetters } from 'boo-messenger/jetstream';
import { startCluster } from '../../../support/cluster.js';

export const CONSUMERS = ['orders', 'receipts'];

export async function openSite() {
  const cluster = await startCluster();
  const folder = mkdtempSync(join(tmpdir(), 'boo-week-'));
  const journal = join(folder, 'journal');
  const servers = cluster.addresses;
  const connection = await connect({ servers, reconnectTimeWait: 100, maxReconnectAttempts: -1 });
  const manager = await jetstreamManager(connection, { checkAPI: false, timeout: 1000 });
  const children = new Set();

  async function start(program, given = {}) {
    const argument = JSON.stringify({ servers, journal, ...given });
    const child = fork(join(__dirname, `${program}.cjs`), [argument], { execArgv: [] });
    children.add(child);
    child.on('exit', () => children.delete(child));
    const [word] = await Promise.race([once(child, 'message'), once(child, 'exit')]);
    if (word !== 'ready') throw new Error(`A ${program} did not start.`);
    return child;
  }

  async function stop(child, signal) {
    if (!child.kill(signal)) throw new Error('A process had ended by itself.');
    const [code] = await once(child, 'exit');
    if (signal === 'SIGTERM' && code !== 0) throw new Error('A process did not end cleanly.');
  }

  /** What the server says of a consumer, or without one of the stream, once it has a leader. */
  const infoOf = (consumer?) =>
    eventually(`a leader of ${consumer ?? 'the stream'}`, async () => {
      const asking = consumer
        ? manager.consumers.info('boo', consumer)
        : manager.streams.info('boo');
      const info = await asking.catch(() => undefined);
      return info?.cluster?.leader && info;
    });

  /** Waits until nothing is left to handle, and every replica has caught up. */
  async function settle() {
    for (const consumer of [undefined, ...CONSUMERS]) {
      await eventually(`${consumer ?? 'the stream'} to catch up`, async () => {
        const info = await infoOf(consumer);
        const isCurrent = info.cluster.replicas.every(({ current }) => current);
        return isCurrent && !info.num_pending && !info.num_ack_pending;
      });
    }
  }

  async function letters() {
    const found = [];
    for (const consumer of CONSUMERS)
      for await (const { fields, typeName, error } of deadLetters(connection, { consumer }))
        found.push({ consumer, n: fields.n, typeName, why: error.message });
    return found;
  }

  const entries = () =>
    readFileSync(journal, 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));

  async function close() {
    await Promise.all([...children].map((child) => stop(child, 'SIGKILL')));
    await connection.close();
    await cluster.end();
    rmSync(folder, { recursive: true });
  }

  return { cluster, start, stop, infoOf, settle, letters, entries, close };
}

export async function eventually(what, check) {
  const deadline = Date.now() + 120_000;
  while (Date.now() < deadline) {
    const result = await check();
    if (result) return result;
    await sleep(100);
  }
  throw new Error(`Waited in vain for ${what}.`);
}
