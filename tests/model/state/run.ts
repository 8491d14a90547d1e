// Usage: npm run test:model:state [runs] [seed]
import { playAll } from './play.js';

const [numRuns = 100_000, seed = 1] = process.argv.slice(2).map(Number);

void playAll({ seed, numRuns }).then((withState) =>
  console.log(`${numRuns} networks ended in agreement, ${withState} of them with some state.`),
);
