// Awaited sends inside awaited sends.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { GCProfiler } from 'node:v8';
import { Message, Messenger } from 'boo-messenger';
import { rounded } from '../figures.mjs';
import { check } from './fixtures.mjs';
import { heapUsed } from './measure.mjs';

class Step extends Message {}

const megabytes = (bytes) => `${rounded(bytes / 1e6)} MB`;

async function awaitFirst(_, next) {
  await null;
  return next();
}

/** Its middleware awaits before `next`, so each level of a cascade starts on an empty stack. */
function awaitingMessenger(options, middlewares = 1) {
  const messenger = new Messenger(options);
  for (let i = 0; i < middlewares; i++) messenger.use(awaitFirst);
  return messenger;
}

export async function heapPerOpenSend(middlewares) {
  const count = 20_000;
  const messenger = awaitingMessenger({}, middlewares);
  const waiting = [];
  messenger.on(Step, () => new Promise((resolve) => waiting.push(resolve)));
  const before = heapUsed();
  for (let i = 0; i < count; i++) messenger.sendAsync(new Step());
  await nextTurn();
  const bytes = heapUsed() - before;
  check('Handlers that wait', waiting.length, count);
  return `${rounded(bytes / count)} bytes`;
}

/** What is alive in the innermost handler, where every send is still unsettled. */
async function heapOfChain(length) {
  const messenger = awaitingMessenger({ maxDepth: length * 2 });
  let [finished, started, innermost] = [0, 0, 0];
  messenger.on(Step, async () => {
    if (++started < length) await messenger.sendAsync(new Step());
    else innermost = heapUsed();
    finished++;
  });
  const before = heapUsed();
  await messenger.sendAsync(new Step());
  check('Handlers that finished', finished, length);
  return innermost - before;
}

export async function chainAgainst(length, baseLength) {
  // The first chain also pays for compiled code.
  await heapOfChain(baseLength);
  const base = await heapOfChain(baseLength);
  const bytes = await heapOfChain(length);
  return `${rounded(bytes / base)} x (${megabytes(bytes)}, ${megabytes(base)})`;
}

/** The peak includes garbage that was not yet collected. */
export async function endlessLoop() {
  const messenger = awaitingMessenger();
  let deliveries = 0;
  messenger.on(Step, () => {
    deliveries++;
    return Promise.all([messenger.sendAsync(new Step()), messenger.sendAsync(new Step())]);
  });
  // No timer runs during the loop, so the heap is read at each collection.
  const [profiler, before] = [new GCProfiler(), heapUsed()];
  profiler.start();
  const started = performance.now();
  const outcome = await messenger.sendAsync(new Step()).catch((error) => error.code ?? error);
  const deliveriesAtEnd = deliveries;
  // The loop is over only when the event loop turns again.
  await nextTurn();
  const seconds = (performance.now() - started) / 1000;
  const sizes = profiler.stop().statistics.map((gc) => gc.beforeGC.heapStatistics.usedHeapSize);
  const peak = Math.max(process.memoryUsage().heapUsed, ...sizes) - before;
  check('Outcome', outcome, 'MAX_DEPTH');
  check('Deliveries after the error', deliveries - deliveriesAtEnd, 0);
  return `${rounded(seconds)} s, ${megabytes(peak)}, ${deliveries.toLocaleString('en')} deliveries`;
}
