// Usage: npm run test:model [sequences] [first seed]
import { compare } from './compare.js';

const BATCH = 1000;
const [sequences = 1_000_000, firstSeed = 1] = process.argv.slice(2).map(Number);

async function main() {
  let calls = 0;
  for (let done = 0; done < sequences; done += BATCH) {
    const numRuns = Math.min(BATCH, sequences - done);
    calls += compare(['default', 'jit'], { seed: firstSeed + done / BATCH, numRuns }).gets;
    // Weak references hold their targets until the current turn ends.
    await new Promise((resolve) => setImmediate(resolve));
    if (done % 100_000 === 0) console.log(`${done + numRuns} sequences`);
  }
  console.log(
    `${sequences} sequences and ${calls} handler calls: default and jit agree with the model.`,
  );
}

void main();
