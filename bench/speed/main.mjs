// Usage: npm run bench [-- scenario ...] [--chart docs/performance.svg] [--against <built checkout>]
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { awaitedJobs } from './jobs/awaited.mjs';
import { chart } from './chart.mjs';
import { contestants } from './contestants.mjs';
import { hardware, printTable, rounded } from '../figures.mjs';
import { jobs } from './jobs/index.mjs';
import { pinToOneCore, race } from './race.mjs';

const BUILDS = ['default', 'jit'];
const runner = new URL('runner.mjs', import.meta.url);

const { values: flags, positionals } = parseArgs({
  options: { chart: { type: 'string' }, against: { type: 'string' } },
  allowPositionals: true,
});
const known = Object.keys({ ...jobs, ...awaitedJobs });
const chosen = positionals.length ? positionals : known;
const unknown = chosen.find((name) => !known.includes(name));
if (unknown) throw new Error(`No scenario ${unknown}. Choose from ${known.join(', ')}.`);

const synchronous = chosen.filter((name) => !(name in awaitedJobs));
const awaited = chosen.filter((name) => name in awaitedJobs);

function fastestPeer(times) {
  const peers = Object.keys(contestants).filter((name) => contestants[name].isEvalFreePeer);
  return peers.reduce((best, name) => (times[name] < times[best] ? name : best));
}

async function compareWithPeers() {
  const names = Object.keys(contestants);
  const rows = [];
  for (const scenario of synchronous) {
    const times = await race(
      runner,
      Object.fromEntries(names.map((name) => [name, [scenario, name]])),
    );
    const peer = fastestPeer(times);
    rows.push({ scenario, times, peer, ratios: BUILDS.map((build) => times[build] / times[peer]) });
  }
  printTable(
    ['Scenario', 'Fastest eval-free peer', ...BUILDS],
    rows.map(({ scenario, peer, ratios }) => [
      scenario,
      peer,
      ...ratios.map((ratio) => ratio.toFixed(2)),
    ]),
  );
  printTable(
    ['Nanoseconds', ...names],
    rows.map(({ scenario, times }) => [scenario, ...names.map((name) => rounded(times[name]))]),
  );
  if (flags.chart) writeFileSync(flags.chart, chart(rows));
}

async function compareWithCheckout(checkout) {
  const rows = [];
  for (const scenario of synchronous) {
    const cells = [];
    for (const build of BUILDS) {
      const { ours, theirs } = await race(runner, {
        ours: [scenario, build],
        theirs: [scenario, build, checkout],
      });
      cells.push(`${(ours / theirs).toFixed(2)} (${rounded(ours)} ns, ${rounded(theirs)} ns)`);
    }
    rows.push([scenario, ...cells]);
  }
  printTable([`Time as a share of that of ${checkout}`, ...BUILDS], rows);
}

async function compareAwaited() {
  const program = new URL('awaited-runner.mjs', import.meta.url);
  const rows = [];
  for (const job of awaited) {
    const { ours, theirs } = await race(program, { ours: [job, 'ours'], theirs: [job, 'theirs'] });
    rows.push([
      job,
      awaitedJobs[job].peer,
      (ours / theirs).toFixed(2),
      rounded(ours),
      rounded(theirs),
    ]);
  }
  printTable(['Job', 'Peer', 'Share of its time', 'Our ns', 'Its ns'], rows);
}

console.log(`${hardware}.${pinToOneCore() ? ' Pinned to one core.' : ''}`);
if (synchronous.length > 0)
  await (flags.against ? compareWithCheckout(flags.against) : compareWithPeers());
if (awaited.length > 0 && !flags.against) await compareAwaited();
