// Usage: npm run test:model:finite [runs] [seed]
// Whatever the first release finishes, this build finishes alike. Prints how many programs reached
// each feature, or throws a program that fails.
// It is run with a larger stack: where the usual one ends varies with what V8 has optimised.
import { ifError, strictEqual } from 'node:assert';
import * as thisBuild from 'boo-messenger';
import fc from 'fast-check';
import * as firstRelease from '../../fixtures/first-release.cjs';
import { compare } from './compare.js';
import { play } from './play.js';
import { chains, largeTrees, smallTrees } from './programs.js';
import { countFinished, counts, countUnfinished } from './reached.js';
import { regressions } from './regressions.js';

const [runs = 10_000, seed = 1] = process.argv.slice(2).map(Number);

const isTooDeep = (error) =>
  error instanceof AggregateError ? error.errors.some(isTooDeep) : error.code === 'MAX_DEPTH';

const sendsIn = ({ width, depth }) =>
  width === 1 ? depth + 1 : (width ** (depth + 1) - 1) / (width - 1);

async function check(program) {
  const first = await play(program, firstRelease);
  if (first.errors.some(({ error }) => isTooDeep(error))) return countUnfinished();
  // Any other failure is a fault of this test, and must not pass for a program to skip.
  ifError(first.errors[0]?.error);
  strictEqual(first.results.size, sendsIn(program), 'The first release left sends out.');

  compare(program, first, await play(program, thisBuild));
  countFinished(program, first.results);
}

function checkAll(programs, options) {
  const property = fc.asyncProperty(programs, check);
  return fc.assert(property, { seed, unbiased: true, includeErrorInReport: true, ...options });
}

async function main() {
  await checkAll(smallTrees, { numRuns: runs });
  // These take too long to shrink.
  await checkAll(chains, { numRuns: Math.ceil(runs / 10), endOnFailure: true });
  await checkAll(largeTrees, {
    examples: regressions.map((program) => [program]),
    numRuns: regressions.length + Math.ceil(runs / 400),
    endOnFailure: true,
  });
  console.log(JSON.stringify(counts, undefined, 2));
}

main();
