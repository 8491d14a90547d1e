// Usage: npm run test:week [weeks] [first seed] [messages in each]
import { liveAWeek } from './week.js';

const [weeks = 10, firstSeed = 1, messages = 10_000] = process.argv.slice(2).map(Number);

async function main() {
  for (let seed = firstSeed; seed < firstSeed + weeks; seed++) {
    const { faults, ...figures } = await liveAWeek(seed, messages);
    console.log(JSON.stringify({ seed, ...figures, faults: faults.length }));
    for (const fault of faults.slice(0, 20)) console.error(fault);
    if (faults.length > 0) process.exitCode = 1;
  }
}

void main();
