// Storing and handling through /jetstream, beside the official client at the same concurrency.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { Message, Messenger } from 'boo-messenger';
import { bridge } from 'boo-messenger/bridge';
import { jetStreamTransport } from 'boo-messenger/jetstream';
import { Encoder } from 'cbor-x/index-no-eval';
import { startNats } from '../../tests/support/nats-server.cjs';
import { hardware, median, memory, printTable, rounded } from '../figures.mjs';

const SLICE = 2000;
const SLICES = 9;
const BACKLOG = 200_000;

class Order extends Message {}
const cbor = new Encoder({ useRecords: false, variableMapSize: true, alwaysUseFloat: true });
const fill = (target, n) =>
  Object.assign(target, { n, item: 'Match ball', price: 24.5, at: new Date(n) });

async function rateOf(count, work) {
  const started = performance.now();
  await work();
  return (count / (performance.now() - started)) * 1000;
}

async function inParallel(concurrency, count, send) {
  let next = 0;
  async function sendInTurn() {
    while (next < count) await send(next++);
  }
  await Promise.all(Array.from({ length: concurrency }, sendInTurn));
}

async function ours(connection, stream, concurrency) {
  const sender = new Messenger();
  await bridge(sender, jetStreamTransport(connection, { stream }), { types: Order }).ready;
  return {
    send: (count) => inParallel(concurrency, count, (n) => sender.sendAsync(fill(new Order(), n))),
    /** Gives the rate, from when the link is ready. */
    async receive(count, onEach = () => {}) {
      const messenger = new Messenger();
      let handled = 0;
      const all = new Promise((resolve) => {
        messenger.on(Order, () => (++handled === count ? resolve() : onEach(handled)));
      });
      const transport = jetStreamTransport(connection, { stream, consumer: 'reader', concurrency });
      const link = bridge(messenger, transport, { types: Order, outgoing: [] });
      await link.ready;
      const rate = await rateOf(count, () => all);
      await link.close();
      return rate;
    },
  };
}

/** It too gives each message an id. With `readsAhead`, it holds 100 that it has not started. */
async function raw(connection, stream, concurrency, readsAhead) {
  const [client, manager] = [jetstream(connection), await jetstreamManager(connection)];
  await manager.streams.add({ name: stream, subjects: [`${stream}.>`] });
  await manager.consumers.add(stream, { durable_name: 'reader', ack_policy: 'explicit' });
  const consumer = await client.consumers.get(stream, 'reader');
  let id = 0;
  const publish = (n) =>
    client.publish(`${stream}.Order._`, cbor.encode(fill({}, n)), { msgID: `raw-${id++}` });
  async function handle(count) {
    let handled = 0;
    while (handled < count) {
      const messages = await (readsAhead
        ? consumer.consume({ max_messages: 100 })
        : consumer.fetch({ max_messages: concurrency }));
      for await (const message of messages) {
        cbor.decode(message.data);
        message.ack();
        if (++handled === count) break;
      }
    }
  }
  return {
    send: (count) => inParallel(concurrency, count, publish),
    receive: (count) => rateOf(count, () => handle(count)),
  };
}

async function compare(connection, concurrency) {
  const sides = [
    await ours(connection, `ours${concurrency}`, concurrency),
    await raw(connection, `raw${concurrency}`, concurrency, false),
    await raw(connection, `ahead${concurrency}`, concurrency, true),
  ];
  const rounds = [];
  for (let i = 0; i < 2 + SLICES; i++) {
    const round = [];
    for (const { send, receive } of sides)
      round.push({ send: await rateOf(SLICE, () => send(SLICE)), receive: await receive(SLICE) });
    if (i >= 2) rounds.push(round);
  }
  const row = (job, key, peer) => [
    job,
    concurrency,
    ...[peer, 0].map((side) => rounded(median(rounds.map((round) => round[side][key])))),
    median(rounds.map((round) => round[0][key] / round[peer][key])).toFixed(2),
  ];
  return [
    row('Sending', 'send', 1),
    row('Receiving', 'receive', 1),
    row('Receiving, where the client reads 100 ahead', 'receive', 2),
  ];
}

async function memoryOverBacklog(connection) {
  const { send, receive } = await ours(connection, 'backlog', 50);
  await send(BACKLOG);
  const samples = [];
  await receive(BACKLOG, async (handled) => {
    if (handled % (BACKLOG / 5) === BACKLOG / 10) samples.push(((await memory()) / 1e6).toFixed(1));
  });
  return samples;
}

const store = mkdtempSync(join(tmpdir(), 'boo-store-'));
const server = await startNats(-1, { args: ['-js', '-sd', store] });
const connection = await connect({ servers: server.address });
try {
  const rows = [...(await compare(connection, 1)), ...(await compare(connection, 50))];
  console.log(`Stored messages a second. ${hardware}.`);
  printTable(['Job', 'Concurrency', 'Raw', 'Bridge', 'Ratio'], rows);
  console.log(
    `\nMB at five points of a backlog of ${rounded(BACKLOG)}: ${(await memoryOverBacklog(connection)).join(', ')}`,
  );
} finally {
  await connection.close();
  await server.stop();
  rmSync(store, { recursive: true });
}
