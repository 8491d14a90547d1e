import { compare, subjects } from './compare.js';
import { run } from '../support/processes.js';

test.each(Object.keys(subjects))('%s agrees with a naive model of the rules', (name) => {
  const seen = compare([name], { seed: 2026, numRuns: 1000 });
  // Agreement means little unless the scenarios reach the hard parts.
  expect(Object.keys(seen).filter((word) => seen[word] < 50)).toEqual([]);
});

// In a process of its own, since only there are unhandled rejections real.
test('asynchronous code keeps its promises, however its steps interleave', () => {
  const args = ['--require', 'tsx/cjs', 'tests/model/async/run.ts', '2000', '2026'];
  const seen = JSON.parse(run(process.execPath, args));
  expect(Object.keys(seen).length).toBeGreaterThanOrEqual(10);
  expect(Object.keys(seen).filter((event) => seen[event] < 5)).toEqual([]);
});
