// Usage: npm run test:fuzz [rounds of 20 frames] [seed]
import { fuzz } from './fuzz.js';

const [rounds = 25_000, seed = 1] = process.argv.slice(2).map(Number);

void fuzz({ seed, rounds }).then(console.log);
