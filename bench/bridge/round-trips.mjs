// Requests through a bridge, beside Comlink on a worker and beside the NATS client's own requests.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { parentPort, Worker } from 'node:worker_threads';
import { connect } from '@nats-io/transport-node';
import { Messenger, RequestMessage } from 'boo-messenger';
import { bridge, portTransport } from 'boo-messenger/bridge';
import { natsTransport } from 'boo-messenger/nats';
import { Encoder } from 'cbor-x/index-no-eval';
import { expose, wrap } from 'comlink';
import nodeEndpoint from 'comlink/dist/umd/node-adapter.js';
import { startNats } from '../../tests/support/nats-server.cjs';
import { hardware, median, printTable, rounded } from '../figures.mjs';

const SLICE = 1000;
const SLICES = 31;
const SUBJECT = 'raw.Request.GetScore._';

class GetScore extends RequestMessage {}
const cbor = new Encoder({ useRecords: false, variableMapSize: true, alwaysUseFloat: true });
const scoreFor = ({ n, team }) => ({ n, team, goals: 3 });
const transportOf = (connection, port) =>
  connection ? natsTransport(connection) : portTransport(port);

async function answer(mode, server) {
  const connection = server && (await connect({ servers: server }));
  if (mode === 'bridge') {
    const messenger = new Messenger();
    messenger.respond(GetScore, scoreFor);
    bridge(messenger, transportOf(connection, parentPort), { types: GetScore, answers: GetScore });
  } else if (connection) {
    const callback = (_, request) =>
      request.respond(cbor.encode(scoreFor(cbor.decode(request.data))));
    connection.subscribe(SUBJECT, { callback });
  } else {
    expose({ scoreFor }, nodeEndpoint(parentPort));
  }
  await connection?.flush();
  if (connection) process.send('ready');
  else parentPort.postMessage('ready');
}

async function startPair(mode, server) {
  const self = new URL(import.meta.url);
  const other = server ? fork(self, [mode, server]) : new Worker(self, { argv: [mode] });
  await once(other, 'message');
  const connection = server && (await connect({ servers: server }));
  async function stop() {
    await connection?.close();
    await (server ? other.kill() : other.terminate());
  }
  if (mode === 'bridge') {
    const messenger = new Messenger();
    await bridge(messenger, transportOf(connection, other), { types: GetScore, asks: GetScore })
      .ready;
    return { stop, ask: (fields) => messenger.requestAsync(Object.assign(new GetScore(), fields)) };
  }
  if (connection) {
    return {
      stop,
      ask: async (fields) =>
        cbor.decode((await connection.request(SUBJECT, cbor.encode(fields))).data),
    };
  }
  const remote = wrap(nodeEndpoint(other));
  return { stop, ask: (fields) => remote.scoreFor(fields) };
}

async function rateOf({ ask }, inFlight) {
  let next = 0;
  async function askInTurn() {
    while (next < SLICE) {
      const n = next++;
      if ((await ask({ n, team: 'Reds' })).n !== n)
        throw new Error(`Request ${n} got another's reply.`);
    }
  }
  const started = performance.now();
  await Promise.all(Array.from({ length: inFlight }, askInTurn));
  return (SLICE / (performance.now() - started)) * 1000;
}

async function measure(name, server) {
  const pairs = [await startPair('peer', server), await startPair('bridge', server)];
  const rows = [];
  for (const inFlight of [1, 100]) {
    const rounds = [];
    for (let i = 0; i < 10 + SLICES; i++)
      rounds.push([await rateOf(pairs[0], inFlight), await rateOf(pairs[1], inFlight)]);
    const warm = rounds.slice(-SLICES);
    const rates = [0, 1].map((i) => rounded(median(warm.map((round) => round[i]))));
    rows.push([
      name,
      inFlight,
      ...rates,
      median(warm.map(([theirs, ours]) => ours / theirs)).toFixed(2),
    ]);
  }
  await Promise.all(pairs.map(({ stop }) => stop()));
  return rows;
}

if (process.argv[2]) {
  await answer(process.argv[2], process.argv[3]);
} else {
  const server = await startNats();
  try {
    const rows = [
      ...(await measure('Comlink on a worker')),
      ...(await measure('Raw NATS requests', server.address)),
    ];
    console.log(`Round trips a second. ${hardware}.`);
    printTable(['Peer', 'In flight', 'Its rate', 'Bridge', 'Ratio'], rows);
  } finally {
    await server.stop();
  }
}
