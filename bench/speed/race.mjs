// Contestants run in processes of their own, and take turns in short slices.
import { fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { median } from '../figures.mjs';

const SLICE_MS = 10;
const WARM_UP_SLICES = 40;
const SLICES = 31;
// What the engine inlines differs from process to process, so each figure is a median of several.
const PROCESSES = 3;

/** Cores can differ in speed from moment to moment, so all run on one. Children inherit the choice. */
export function pinToOneCore() {
  return spawnSync('taskset', ['-a', '-p', '-c', '0', String(process.pid)]).status === 0;
}

/** Takes each contestant's arguments for `program` by name, and gives its nanoseconds by name. */
export async function race(program, argumentsByName) {
  const heats = [];
  for (let i = 0; i < PROCESSES; i++)
    heats.push(await heat(program, Object.values(argumentsByName)));
  return Object.fromEntries(
    Object.keys(argumentsByName).map((name, i) => [name, median(heats.map((times) => times[i]))]),
  );
}

async function heat(program, argumentLists) {
  const runners = [];
  for (const args of argumentLists) {
    const child = fork(program, args);
    child.on('exit', (code) => {
      if (code) process.exit(code);
    });
    await once(child, 'message');
    runners.push({ child, times: [] });
  }
  for (let slice = 0; slice < WARM_UP_SLICES + SLICES; slice++) {
    for (const { child, times } of runners) {
      child.send(SLICE_MS);
      const [time] = await once(child, 'message');
      if (slice >= WARM_UP_SLICES) times.push(time);
    }
  }
  for (const { child } of runners) child.disconnect();
  return runners.map(({ times }) => median(times));
}

/** A contestant's side. `run(rounds)` gives the number of deliveries that it made. */
export async function serveSlices(run, { deliveriesPerRound, sendsPerRound = 1, warmUpRounds }) {
  // The same count for everybody: warming by time alone would leave the slow ones' handlers cold.
  for (let i = 0; i < 30; i++) await run(warmUpRounds);
  let rounds = 1;
  process.on('message', async (milliseconds) => {
    const started = performance.now();
    const deliveries = await run(rounds);
    const elapsed = performance.now() - started;
    if (deliveries !== rounds * deliveriesPerRound) {
      throw new Error(
        `${process.argv[3]} made ${deliveries} deliveries of ${rounds * deliveriesPerRound}`,
      );
    }
    process.send((elapsed * 1e6) / (rounds * sendsPerRound));
    rounds = Math.ceil(rounds * Math.min(milliseconds / elapsed, 8));
  });
  process.send('ready');
}
