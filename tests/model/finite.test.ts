import { run } from '../support/processes.js';

// In a process of its own, since only there are unhandled rejections real.
test('whatever the first release finishes, this build finishes alike', () => {
  const flags = ['--stack-size=4000', '--require', 'tsx/cjs'];
  const args = [...flags, 'tests/model/finite/run.ts', '400', '2026'];
  const reached = JSON.parse(run(process.execPath, args));
  expect(Object.keys(reached).length).toBeGreaterThanOrEqual(30);
  expect(Object.keys(reached).filter((feature) => reached[feature] === 0)).toEqual([]);
});
