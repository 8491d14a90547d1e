import { compare, subjects } from './model/compare.js';

test.each(Object.keys(subjects))('%s agrees with a naive model of the rules', (name) => {
  const seen = compare([name], { seed: 2026, numRuns: 1000 });
  // Agreement means little unless the scenarios reach the hard parts.
  expect(Object.keys(seen).filter((word) => seen[word] < 50)).toEqual([]);
});
