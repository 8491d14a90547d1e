// A 1080p frame of pixels to a worker and back, transferred by a bridge and by postMessage itself.
import { once } from 'node:events';
import { parentPort, Worker } from 'node:worker_threads';
import { Message, Messenger } from 'boo-messenger';
import { bridge, portTransport } from 'boo-messenger/bridge';
import { hardware, median, printTable, rounded } from '../figures.mjs';

const TRIPS = 500;
const SLICES = 31;

class Frame extends Message {
  constructor(pixels) {
    super();
    this.pixels = pixels;
  }
}
class Drawn extends Frame {}
class Filtered extends Frame {}

/** Gives a function that sends pixels. */
function openEnd(mode, port, [sent, taken], take) {
  if (mode === 'raw') {
    port.on('message', take);
    return (pixels) => port.postMessage({ pixels }, [pixels.buffer]);
  }
  const messenger = new Messenger();
  messenger.on(taken, take);
  const transport = portTransport(port, { transfer: ({ pixels }) => [pixels.buffer] });
  bridge(messenger, transport, { types: [Drawn, Filtered] });
  return (pixels) => messenger.send(new sent(pixels));
}

async function startPair(mode) {
  const worker = new Worker(new URL(import.meta.url), { argv: [mode] });
  await once(worker, 'online');
  let pixels = new Uint8ClampedArray(1920 * 1080 * 4).fill(7);
  let onBack;
  const send = openEnd(mode, worker, [Drawn, Filtered], (frame) => onBack(frame.pixels));
  async function microseconds() {
    const started = performance.now();
    for (let trip = 0; trip < TRIPS; trip++) {
      const back = new Promise((resolve) => (onBack = resolve));
      send(pixels);
      pixels = await back;
    }
    if (pixels.at(-1) !== 7) throw new Error('The frame came back changed.');
    return ((performance.now() - started) / TRIPS) * 1000;
  }
  return { worker, microseconds };
}

if (parentPort) {
  const send = openEnd(process.argv[2], parentPort, [Filtered, Drawn], ({ pixels }) =>
    send(pixels),
  );
} else {
  const pairs = [await startPair('raw'), await startPair('bridge')];
  const rounds = [];
  for (let i = 0; i < 10 + SLICES; i++)
    rounds.push([await pairs[0].microseconds(), await pairs[1].microseconds()]);
  await Promise.all(pairs.map(({ worker }) => worker.terminate()));
  const warm = rounds.slice(-SLICES);
  const times = [0, 1].map((i) => rounded(median(warm.map((round) => round[i]))));
  console.log(`A transferred 1080p frame, there and back. ${hardware}.`);
  printTable(
    ['Raw, µs', 'Bridge, µs', 'Share of its time'],
    [[...times, median(warm.map(([raw, ours]) => ours / raw)).toFixed(2)]],
  );
}
