// serveClient and webSocketTransport, beside raw ws with JSON and beside Socket.IO.
import { once } from 'node:events';
import { hardware, median, printTable, rounded } from '../figures.mjs';
import { startServer, WINDOW } from './socket-sides.mjs';

const WARM_UPS = 5;
const SLICES = 31;
const CLIENTS = 1000;

const kicksSent = new Map();

async function oneWay({ child, clients: [client] }) {
  const count = 10 * WINDOW;
  let sent = kicksSent.get(client) ?? 0;
  let received = sent;
  const end = sent + count;
  const note = (kicks) => (received = kicks);
  child.on('message', note);
  while (received < end) {
    while (sent < end && sent - received < 2 * WINDOW) client.kick(sent++);
    await once(child, 'message');
  }
  child.off('message', note);
  kicksSent.set(client, sent);
  return { count };
}

const roundTrips = (inFlight) =>
  async function ({ clients: [client] }) {
    const count = 3000;
    let next = 0;
    async function askInTurn() {
      while (next < count) {
        const n = next++;
        if ((await client.ask(n)).n !== n) throw new Error(`Request ${n} got another's reply.`);
      }
    }
    await Promise.all(Array.from({ length: inFlight }, askInTurn));
    return { count };
  };

async function toAll(server) {
  const count = 10;
  for (let i = 0; i < count; i++) await server.sendToAll(1);
  return { count };
}

/** Real clients are on other machines, and here one process has to read for them all. */
async function toAllAtServer(server) {
  const before = await server.cpuTime();
  const { count } = await toAll(server);
  return { count, time: (await server.cpuTime()) - before };
}

async function race(title, servers, job) {
  const rounds = [];
  for (let i = 0; i < WARM_UPS + SLICES; i++) {
    const rates = [];
    for (const server of servers) {
      const started = performance.now();
      const { count, time = performance.now() - started } = await job(server);
      rates.push((count / time) * 1000);
    }
    if (i >= WARM_UPS) rounds.push(rates);
  }
  const rateOf = (i) => rounded(median(rounds.map((rates) => rates[i])));
  const oursOver = (i) => median(rounds.map((rates) => rates[2] / rates[i])).toFixed(2);
  return [title, ...[0, 1, 2].map(rateOf), oursOver(0), oursOver(1)];
}

const servers = await Promise.all(['raw', 'Socket.IO', 'bridge'].map(startServer));
for (const server of servers) await server.haveClients(1);
const rows = [
  await race('One way', servers, oneWay),
  await race('Round trips, 1 in flight', servers, roundTrips(1)),
  await race('Round trips, 100 in flight', servers, roundTrips(100)),
];
for (const server of servers) await server.haveClients(CLIENTS);
rows.push(await race(`One message to ${rounded(CLIENTS)} clients`, servers, toAll));
rows.push(await race('The same, by the CPU time of the server', servers, toAllAtServer));
for (const server of servers) await server.stop();
console.log(`Over a WebSocket, in a second. ${hardware}.`);
printTable(['Job', 'Raw ws', 'Socket.IO', 'Bridge', 'Of raw', 'Of Socket.IO'], rows);
