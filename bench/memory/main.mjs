// Usage: npm run bench:memory -- [word ...]
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { hardware, printTable } from '../figures.mjs';
import { rows } from './rows.mjs';

// A row that runs away must not take the machine, or the other rows, with it.
const HEAP_LIMIT_MB = 1024;
const TIME_LIMIT_MS = 120_000;
const RUNNER = fileURLToPath(new URL('runner.mjs', import.meta.url));

function measure(word, title) {
  const { status, signal, stdout } = spawnSync(
    process.execPath,
    ['--expose-gc', `--max-old-space-size=${HEAP_LIMIT_MB}`, RUNNER, word, title],
    { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], timeout: TIME_LIMIT_MS },
  );
  if (status === 0) return stdout;
  process.exitCode = 1;
  return `failed (${signal ?? `exit code ${status}`})`;
}

const known = Object.keys(rows);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = chosen.find((word) => !known.includes(word));
if (unknown) throw new Error(`No rows for ${unknown}. Choose from ${known.join(', ')}.`);

console.log(`${hardware}.`);
printTable(
  ['Measurement', 'Result'],
  chosen.flatMap((word) => Object.keys(rows[word]).map((title) => [title, measure(word, title)])),
);
