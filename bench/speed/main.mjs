// Usage: npm run bench -- [job ...] [option ...]
//   --only default,jit,tseep-safe   Race only these. An awaited job always has its two sides.
//   --against <built checkout>      Race another version of this library in place of the peers.
//   --chart docs/performance.svg    Redraw the chart.
import { parseArgs } from 'node:util';
import { hardware } from '../figures.mjs';
import { compareWithCheckout } from './against-checkout.mjs';
import { compareWithPeers } from './against-peers.mjs';
import { contestants } from './contestants.mjs';
import { awaitedJobs } from './jobs/awaited.mjs';
import { jobs } from './jobs/index.mjs';
import { pinToOneCore } from './race.mjs';

const { values: flags, positionals } = parseArgs({
  options: { only: { type: 'string' }, against: { type: 'string' }, chart: { type: 'string' } },
  allowPositionals: true,
});
if (flags.chart && (flags.only || flags.against))
  throw new Error('The chart needs every contestant. Leave out --only and --against.');

/** The names that were asked for, or all of them if none was. */
function choose(kind, asked, known) {
  const unknown = asked.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new Error(`No ${kind} ${unknown}. Choose from ${known.join(', ')}.`);
  return asked.length > 0 ? asked : known;
}

const chosen = choose('job', positionals, Object.keys({ ...jobs, ...awaitedJobs }));
const only = flags.only?.replaceAll('-', ' ').split(',') ?? [];
const names = choose('contestant', only, Object.keys(contestants));
const builds = names.filter((name) => contestants[name].isOurs);
if (builds.length === 0) throw new Error('--only needs default or jit among its contestants.');

const plan = {
  synchronous: chosen.filter((name) => name in jobs),
  awaited: chosen.filter((name) => name in awaitedJobs),
  builds,
};
console.log(`${hardware}.${pinToOneCore() ? ' Pinned to one core.' : ''}`);
if (flags.against) await compareWithCheckout({ ...plan, checkout: flags.against });
else await compareWithPeers({ ...plan, names, chartFile: flags.chart });
