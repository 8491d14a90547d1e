// What clients cost the server, as they grow tenfold and after they have left.
import { hardware, median, printTable, rounded } from '../figures.mjs';
import { startServer } from './socket-sides.mjs';

const [FEW, MANY] = [300, 3000];

async function sendingTime(server) {
  const times = [];
  for (let i = 0; i < 41; i++) times.push(await server.sendToAll(1));
  return median(times);
}

/** The server begins and ends with one client. */
async function visitOf(server, count) {
  const [memoryBefore, start] = [await server.memory(), await server.cpuTime()];
  await server.haveClients(count + 1);
  const joined = await server.cpuTime();
  const sending = await sendingTime(server);
  const memory = (await server.memory()) - memoryBefore;
  const leaving = await server.cpuTime();
  await server.haveClients(1);
  const visiting = joined - start + (await server.cpuTime()) - leaving;
  return { sending, visiting, memory: memory / 1e6 };
}

async function measure(name) {
  const server = await startServer(name);
  await server.haveClients(1);
  await visitOf(server, MANY);
  const [memory, sending] = [await server.memory(), await sendingTime(server)];
  const [few, many] = [await visitOf(server, FEW), await visitOf(server, MANY)];
  const left = ((await server.memory()) - memory) / (FEW + MANY);
  const after = (await sendingTime(server)) / sending;
  await server.stop();
  const growth = (key) => `${(many[key] / few[key]).toFixed(1)} x, to ${rounded(many[key])}`;
  return [
    name,
    growth('sending'),
    growth('visiting'),
    growth('memory'),
    Math.round(left),
    `${after.toFixed(2)} x`,
  ];
}

const rows = [await measure('raw'), await measure('bridge')];
console.log(`The server's cost, from ${FEW} clients to ${rounded(MANY)}. ${hardware}.`);
printTable(
  [
    'Server',
    'A send to all, ms',
    'Joining and leaving, ms',
    'Memory, MB',
    'Bytes for each that left',
    'A send afterwards',
  ],
  rows,
);
