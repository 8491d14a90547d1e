// Our builds beside other libraries.
import { writeFileSync } from 'node:fs';
import { printTable, rounded } from '../figures.mjs';
import { chart } from './chart.mjs';
import { contestants } from './contestants.mjs';
import { awaitedJobs } from './jobs/awaited.mjs';
import { AWAITED_RUNNER, race, RUNNER } from './race.mjs';

const share = (time, whole) => (time / whole).toFixed(2);

export async function compareWithPeers({ synchronous, awaited, names, builds, chartFile }) {
  const results = [];
  for (const job of synchronous.filter((name) => name !== 'scene')) {
    const times = await race(RUNNER, Object.fromEntries(names.map((name) => [name, [job, name]])));
    results.push({ job, times });
  }
  const shares = sharesOfFastestPeer(results, names, builds);
  printTable(
    ['Job', 'Fastest eval-free peer', ...builds],
    shares.map(({ job, peer, ratios }) => [job, peer, ...ratios.map((ratio) => ratio.toFixed(2))]),
  );
  printTable(
    ['Nanoseconds', ...names],
    results.map(({ job, times }) => [job, ...names.map((name) => rounded(times[name]))]),
  );
  if (chartFile) writeFileSync(chartFile, chart(shares));

  const scene = synchronous.includes('scene') ? await sceneAgainstFrame(builds) : [];
  printTable(['Job', 'Share of', ...builds], [...scene, ...oneAgainstNode(results, builds)]);
  await compareAwaited(awaited);
}

function sharesOfFastestPeer(results, names, builds) {
  const peers = names.filter((name) => contestants[name].isEvalFreePeer);
  if (peers.length === 0) return [];
  return results.map(({ job, times }) => {
    const peer = peers.reduce((best, name) => (times[name] < times[best] ? name : best));
    return { job, peer, ratios: builds.map((build) => times[build] / times[peer]) };
  });
}

/** `frame` runs again beside `scene`, since times from different races cannot be compared. */
async function sceneAgainstFrame(builds) {
  const cells = [];
  for (const build of builds) {
    const { scene, frame } = await race(RUNNER, {
      scene: ['scene', build],
      frame: ['frame', build],
    });
    cells.push(`${share(scene, frame)} (${rounded(scene)} ns, ${rounded(frame)} ns)`);
  }
  return [['scene', 'our own frame', ...cells]];
}

function oneAgainstNode(results, builds) {
  const peer = 'node:events';
  return results
    .filter(({ job, times }) => job === 'one' && peer in times)
    .map(({ job, times }) => [job, peer, ...builds.map((name) => share(times[name], times[peer]))]);
}

async function compareAwaited(jobs) {
  const rows = [];
  for (const job of jobs) {
    const { ours, theirs } = await race(AWAITED_RUNNER, {
      ours: [job, 'ours'],
      theirs: [job, 'theirs'],
    });
    rows.push([job, awaitedJobs[job].peer, share(ours, theirs), rounded(ours), rounded(theirs)]);
  }
  printTable(['Job', 'Peer', 'Share of its time', 'Our ns', 'Its ns'], rows);
}
