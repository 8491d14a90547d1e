// Contestants run in processes of their own, and take turns in short slices.
import { fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { median } from '../figures.mjs';

export const RUNNER = new URL('runner.mjs', import.meta.url);
export const AWAITED_RUNNER = new URL('awaited-runner.mjs', import.meta.url);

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
    const child = fork(program, args, { execArgv: ['--expose-gc'] });
    child.on('exit', (code) => {
      // The code is null after a signal, as when the heap runs out.
      if (code !== 0) process.exit(code ?? 1);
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
