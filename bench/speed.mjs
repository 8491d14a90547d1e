// Usage: npm run bench [-- scenario ...] [--chart docs/performance.svg]
import { fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { chart } from './chart.mjs';
import { contestants } from './contestants.mjs';
import { hardware, median, printTable, rounded } from './figures.mjs';
import { scenarios } from './scenarios.mjs';

const SLICE_MS = 10;
const WARM_UP_SLICES = 40;
const SLICES = 31;
// What the engine inlines differs from process to process, so each figure is a median of several.
const PROCESSES = 3;

const { values: flags, positionals } = parseArgs({
  options: { chart: { type: 'string' } },
  allowPositionals: true,
});
const chosen = positionals.length ? positionals : Object.keys(scenarios);
const unknown = chosen.find((name) => !(name in scenarios));
if (unknown) throw new Error(`No scenario ${unknown}. Choose from ${Object.keys(scenarios)}.`);
const names = Object.keys(contestants);

// Cores can differ in speed from moment to moment, so all run on one. Children inherit the choice.
const pinned = spawnSync('taskset', ['-a', '-p', '-c', '0', String(process.pid)]).status === 0;

async function race(scenario) {
  const runners = [];
  for (const name of names) {
    const child = fork(new URL('runner.mjs', import.meta.url), [scenario, name]);
    child.on('exit', (code) => code && process.exit(code));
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

function bestPeer(times, among) {
  const fits = (name) =>
    among === name || among === 'any' || (among === 'eval-free' && !contestants[name].evaluates);
  return names
    .filter((name) => contestants[name].peer && fits(name))
    .reduce((best, name) => (times[name] < times[best] ? name : best));
}

const results = {};
for (const scenario of chosen) {
  const races = [];
  for (let i = 0; i < PROCESSES; i++) races.push(await race(scenario));
  results[scenario] = Object.fromEntries(
    names.map((name, i) => [name, median(races.map((times) => times[i]))]),
  );
}

console.log(
  `Nanoseconds for each send (for churn, each frame). ${hardware}.${pinned ? ' Pinned to one core.' : ''}`,
);
printTable(
  ['Scenario', ...names],
  chosen.map((scenario) => [scenario, ...names.map((name) => rounded(results[scenario][name]))]),
);
printTable(
  ['Scenario', 'Build', 'Against', 'Ratio', 'Target', 'Holds'],
  chosen.flatMap((scenario) =>
    Object.entries(scenarios[scenario].targets).map(([build, [most, among]]) => {
      const times = results[scenario];
      const peer = bestPeer(times, among);
      const ratio = times[build] / times[peer];
      return [scenario, build, peer, ratio.toFixed(2), most, ratio <= most ? 'yes' : 'NO'];
    }),
  ),
);

if (flags.chart) {
  const rows = Object.entries(results).map(([scenario, times]) => {
    const peer = bestPeer(times, 'any');
    return { scenario, peer, ratios: [times.default / times[peer], times.jit / times[peer]] };
  });
  writeFileSync(flags.chart, chart(rows));
}
