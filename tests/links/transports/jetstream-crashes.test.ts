// Separate processes, killed with SIGKILL.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { jetStreamTransport } from 'boo-messenger/jetstream';
import fc from 'fast-check';
import { classNamed, gate } from '../../support/fixtures.js';
import { lettersOf, upTo, useJetStream } from '../../support/jetstream.js';
import { peer, until } from '../../support/wire.js';

const nats = useJetStream();
const children = new Set();
let folder, isRunning;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'boo-orders-'));
  writeFileSync(join(folder, 'handled'), '');
  isRunning = true;
});
afterEach(async () => {
  isRunning = false;
  await Promise.all([...children].map((child) => child.kill('SIGKILL') && once(child, 'exit')));
  rmSync(folder, { recursive: true });
});

function start(program, given) {
  const argument = JSON.stringify({ server: nats.server.address, ...given });
  const child = fork(join(__dirname, `programs/jetstream-${program}.cjs`), [argument], {
    execArgv: [],
  });
  children.add(child);
  child.on('exit', () => children.delete(child));
  return child;
}

/** A worker that is started again whenever it dies. */
function supervise(options) {
  const worker = {};
  function restart() {
    if (!isRunning) return;
    worker.child = start('worker', { record: join(folder, 'handled'), options });
    worker.child.on('exit', restart);
  }
  restart();
  return worker;
}

const handled = () =>
  readFileSync(join(folder, 'handled'), 'utf8').split('\n').slice(0, -1).map(Number);

/** Waits until the consumer has nothing left, or three minutes have passed. */
async function untilDrained(connection) {
  const manager = await jetstreamManager(connection);
  for (let tries = 0; tries < 720; tries++) {
    const info = await manager.consumers.info('boo', 'workers').catch(() => undefined);
    if (info?.num_pending === 0 && info.num_ack_pending === 0) break;
    await sleep(250);
  }
  return manager;
}

test('of 10,000 messages none is lost, while workers and the server are killed', async () => {
  const workers = [1, 2, 3].map(() => supervise({ concurrency: 4, ackWait: 1000, retryDelay: 20 }));
  const sender = start('sender', { count: 10_000 });
  await once(sender, 'message');
  let stored;
  sender.on('message', (numbers) => (stored = numbers));

  const kills = { workers: 0, server: 0 };
  const blow = fc.record({ pause: fc.integer({ min: 200, max: 1200 }), victim: fc.nat(2) });
  for (const [turn, { pause, victim }] of fc
    .sample(blow, { seed: 2026, numRuns: 40, unbiased: true })
    .entries()) {
    await sleep(pause);
    if (stored) break;
    if (turn % 8 === 4) {
      await nats.restart();
      kills.server++;
    } else if (workers[victim].child.kill('SIGKILL')) {
      kills.workers++;
    }
  }
  if (!stored) await once(sender, 'message');

  const connection = await nats.connected();
  const manager = await untilDrained(connection);
  const done = handled();
  const dead = (await lettersOf(connection, 'workers')).map(({ fields }) => fields.n);
  const accounted = new Set([...done, ...dead]);
  const duplicates = done.length - new Set(done).size;
  console.log(JSON.stringify({ kills, stored: stored.length, dead: dead.length, duplicates }));

  expect(stored.filter((n) => !accounted.has(n))).toEqual([]);
  expect(dead).toEqual(expect.arrayContaining(stored.filter((n) => n % 1000 === 7)));
  // Each was retried until it was stored, and stored once.
  expect([stored.length, (await manager.streams.info('boo')).state.messages]).toEqual([
    10_000, 10_000,
  ]);
  expect([kills.workers >= 8, kills.server >= 2]).toEqual([true, true]);
});

test('a message that kills its process becomes a dead letter, and takes no other with it', async () => {
  const Order = classNamed('Order');
  const connection = await nats.connected();
  const { messenger } = peer(jetStreamTransport(connection), { types: Order });
  for (let n = 0; n < 6; n++)
    await messenger.sendAsync(Object.assign(new Order(), { n, crashes: n === 2 }));
  supervise({ ackWait: 500, maxAttempts: 2 });
  await untilDrained(connection);
  const letters = await lettersOf(connection, 'workers');
  expect([...new Set(handled())].sort()).toEqual([0, 1, 3, 4, 5]);
  expect(letters).toMatchObject([
    { fields: { n: 2 }, attempts: 2, error: { message: expect.stringContaining('died') } },
  ]);
});

test('a slow handler keeps a message from its lone attempt for 30 seconds, and no longer', async () => {
  const Order = classNamed('Order');
  const connection = await nats.connected();
  const { messenger } = peer(jetStreamTransport(connection), { types: Order });
  const options = { consumer: 'workers', ackWait: 1000, maxAttempts: 1, concurrency: 2 };
  const worker = () =>
    peer(jetStreamTransport(connection, options), { types: Order, outgoing: [] });
  const first = worker().link;
  await first.ready;
  await first.close();
  for (const n of upTo(2)) await messenger.sendAsync(Object.assign(new Order(), { n }));
  // Taken and never answered, as by a process that died.
  await (await jetstream(connection).consumers.get('boo', 'workers')).next();

  const [made, slow] = [worker(), gate()];
  made.messenger.on(Order, ({ n }) => n === 1 && slow.promise);
  await sleep(20_000);
  expect(made.heard.map(({ n }) => n)).toEqual([1]);
  await until(() => made.heard.length === 2);
  slow.open();
  await made.link.close();
  expect(await lettersOf(connection, 'workers')).toEqual([]);
});

test.each([1, 2, 5])(
  'at concurrency 10 and maxAttempts %d, it takes none of its neighbours either',
  async (maxAttempts) => {
    const Order = classNamed('Order');
    const connection = await nats.connected();
    const { messenger } = peer(jetStreamTransport(connection), { types: Order });
    for (const n of upTo(30))
      await messenger.sendAsync(Object.assign(new Order(), { n, crashes: n === 4 || n === 17 }));
    supervise({ ackWait: 500, maxAttempts, concurrency: 10 });
    await untilDrained(connection);
    const dead = (await lettersOf(connection, 'workers')).map(({ fields }) => fields.n);
    expect([new Set(dead), new Set([...handled(), ...dead])]).toEqual([
      new Set([4, 17]),
      new Set(upTo(30)),
    ]);
  },
);
