// One contestant in one scenario. Each message from the parent asks for one timed slice.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { contestants } from './contestants.mjs';
import { jobs } from './jobs/game.mjs';
import { scenarios } from './jobs/sending.mjs';
import { serveSlices } from './race.mjs';

const [scenarioName, contestantName, checkout = '.'] = process.argv.slice(2);
const scenario = { ...jobs, ...scenarios }[scenarioName];
const contestant = contestants[contestantName];

const source = `'use strict';
  const { Message, Messenger, handles } = await load('boo-messenger');
  const bus = ${contestant.create};
  const tally = { deliveries: 0 };
  ${scenario.setUp(contestant)}
  return function run(rounds) {
    tally.deliveries = 0;
    for (let round = 0; round < rounds; round++) { ${scenario.round} }
    return tally.deliveries;
  };`;

const loadOurs = createRequire(resolve(checkout, 'package.json'));
const load = (name) => (name.startsWith('boo-messenger') ? loadOurs(name) : import(name));
const AsyncFunction = (async () => {}).constructor;
await serveSlices(await new AsyncFunction('load', source)(load), scenario);
