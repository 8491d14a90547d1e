// Throughput through a bridge beside the bare transport, with the same payload and serializer.
// It needs nats-server, which it starts on 127.0.0.1 and stops again.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { parentPort, Worker } from 'node:worker_threads';
import { connect } from '@nats-io/transport-node';
import { Message, Messenger } from 'boo-messenger';
import { bridge, portTransport } from 'boo-messenger/bridge';
import { natsTransport } from 'boo-messenger/nats';
import { Encoder } from 'cbor-x/index-no-eval';
import { startNats } from '../../tests/support/nats-server.cjs';
import { hardware, median, memory, printTable, rounded } from '../figures.mjs';

// The sender keeps two windows in flight, which is a rate that the receiver can hold.
const WINDOW = 1000;
const SLICE = 20_000;
const SLICES = 50;
// As long as the bridge's own.
const SUBJECT = 'raw.Ball.BallKicked._';

class Ball extends Message {}
class BallKicked extends Ball {}
const cbor = new Encoder({ useRecords: false, variableMapSize: true, alwaysUseFloat: true });
const fill = (target, n) =>
  Object.assign(target, {
    n,
    player: 'Ada Lovelace',
    team: 'Reds',
    to: { x: 12.5, y: -3.25 },
    at: new Date(n),
  });

/** Gives `send(n)`, and calls `take(fields)` for what arrives. */
async function openEnd(mode, port, server, take) {
  const connection = server && (await connect({ servers: server }));
  if (mode === 'bridge') {
    const messenger = new Messenger();
    if (take) messenger.on(Ball, take);
    const transport = connection ? natsTransport(connection) : portTransport(port);
    await bridge(messenger, transport, { types: BallKicked, ...(!take && { incoming: [] }) }).ready;
    return { connection, send: (n) => messenger.send(fill(new BallKicked(), n)) };
  }
  if (!connection) {
    if (take) port.on('message', take);
    return { send: (n) => port.postMessage(fill({}, n)) };
  }
  if (take) connection.subscribe(SUBJECT, { callback: (_, { data }) => take(cbor.decode(data)) });
  await connection.flush();
  return { connection, send: (n) => connection.publish(SUBJECT, cbor.encode(fill({}, n))) };
}

async function receive(mode, server) {
  const [control, tell] = parentPort
    ? [parentPort, (value) => parentPort.postMessage(value)]
    : [process, (value) => process.send(value)];
  let expected = 0;
  const { port } = parentPort ? (await once(parentPort, 'message'))[0] : {};
  await openEnd(mode, port, server, ({ n }) => {
    if (n !== expected++) throw new Error(`Message ${n} arrived out of order.`);
    if (expected % WINDOW === 0) tell(expected);
  });
  control.on('message', () => memory().then(tell));
  tell(0);
}

async function startPair(mode, server) {
  const [self, { port1, port2 }] = [new URL(import.meta.url), new MessageChannel()];
  const other = server ? fork(self, [mode, server]) : new Worker(self, { argv: [mode] });
  if (!server) other.postMessage({ port: port2 }, [port2]);
  await once(other, 'message');
  const { send, connection } = await openEnd(mode, port1, server);
  let [sent, received] = [0, 0];
  const note = (count) => (received = count);
  return {
    async slice() {
      other.on('message', note);
      const [started, end] = [performance.now(), sent + SLICE];
      while (received < end) {
        while (sent < end && sent - received < 2 * WINDOW) send(sent++);
        await once(other, 'message');
      }
      other.off('message', note);
      return (SLICE / (performance.now() - started)) * 1000;
    },
    async memory() {
      (other.send ?? other.postMessage).call(other, 'memory');
      return [(await once(other, 'message'))[0], await memory()].map((bytes) =>
        (bytes / 1e6).toFixed(1),
      );
    },
    async stop() {
      port1.close();
      await connection?.close();
      await (server ? other.kill() : other.terminate());
    },
  };
}

async function measure(name, server) {
  const [raw, bridged] = [await startPair('raw', server), await startPair('bridge', server)];
  const round = async () => [await raw.slice(), await bridged.slice()];
  for (let i = 0; i < 5; i++) await round();
  const before = await bridged.memory();
  const rates = [];
  for (let i = 0; i < SLICES; i++) rates.push(await round());
  const after = await bridged.memory();
  await Promise.all([raw.stop(), bridged.stop()]);
  return [
    name,
    ...[0, 1].map((i) => rounded(median(rates.map((pair) => pair[i])))),
    median(rates.map(([bare, ours]) => ours / bare)).toFixed(2),
    ...[1, 0].map((i) => `${before[i]} to ${after[i]}`),
  ];
}

if (process.argv[2]) {
  await receive(process.argv[2], process.argv[3]);
} else {
  const server = await startNats();
  try {
    const rows = [await measure('postMessage'), await measure('NATS', server.address)];
    console.log(`Messages a second, over ${rounded(SLICE * SLICES)} each. ${hardware}.`);
    printTable(['Transport', 'Raw', 'Bridge', 'Ratio', 'Sender MB', 'Receiver MB'], rows);
  } finally {
    await server.stop();
  }
}
