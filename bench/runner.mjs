// One contestant in one scenario. Each message from the parent asks for one timed slice.
import { contestants } from './contestants.mjs';
import { deliveriesPerRound, programFor, scenarios } from './scenarios.mjs';

const scenario = scenarios[process.argv[2]];
const AsyncFunction = (async () => {}).constructor;
const program = new AsyncFunction('load', programFor(scenario, contestants[process.argv[3]]));
const run = await program((name) => import(name));
const perRound = deliveriesPerRound(scenario);
let rounds = 1;

// The same count for everybody: warming by time alone would leave the slow ones' handlers cold.
for (let i = 0; i < 30; i++) run(scenario.turnover ? 1 : 1000);

process.on('message', (milliseconds) => {
  const started = performance.now();
  const deliveries = run(rounds);
  const elapsed = performance.now() - started;
  if (deliveries !== rounds * perRound) {
    throw new Error(`${process.argv[3]} made ${deliveries} deliveries of ${rounds * perRound}`);
  }
  process.send((elapsed * 1e6) / (rounds * scenario.types.length));
  rounds = Math.ceil(rounds * Math.min(milliseconds / elapsed, 8));
});
process.send('ready');
