// One side of one awaited job. Each message from the parent asks for one timed slice.
import { awaitedJobs } from './jobs/awaited.mjs';
import { loaderFor } from './load.mjs';
import { serveSlices } from './slices.mjs';

const [jobName, side, checkout] = process.argv.slice(2);
const job = awaitedJobs[jobName];
const tally = { deliveries: 0 };
const round = await job[side](loaderFor(checkout), tally);

async function run(rounds) {
  tally.deliveries = 0;
  for (let i = 0; i < rounds; i++) await round();
  return tally.deliveries;
}

await serveSlices(run, { deliveriesPerRound: job.deliveriesPerRound, warmUpRounds: 1000 });
