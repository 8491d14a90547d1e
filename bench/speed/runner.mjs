// One contestant in one job. Each message from the parent asks for one timed slice.
import { contestants } from './contestants.mjs';
import { jobs } from './jobs/index.mjs';
import { loaderFor } from './load.mjs';
import { serveSlices } from './slices.mjs';

const [jobName, contestantName, checkout] = process.argv.slice(2);
const job = jobs[jobName];
const contestant = contestants[contestantName];

const source = `'use strict';
  ${contestant.isOurs ? "const { Message, Messenger, handles } = await load('boo-messenger');" : ''}
  const bus = ${contestant.create};
  const tally = { deliveries: 0 };
  ${job.setUp(contestant)}
  return function run(rounds) {
    tally.deliveries = 0;
    for (let round = 0; round < rounds; round++) { ${job.round} }
    return tally.deliveries;
  };`;

const AsyncFunction = (async () => {}).constructor;
await serveSlices(await new AsyncFunction('load', source)(loaderFor(checkout)), job);
