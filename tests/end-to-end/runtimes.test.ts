import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from '../support/processes.js';

const behaviour = ['tests/core/', 'tests/extras/', 'tests/tools/testing/'];
const runtime = (path) => join(__dirname, 'runtimes/node_modules', path);

test.each([22, 24])('the behaviour suite passes on Node %i, with and without jit', (major) => {
  const node = runtime(`node${major}/bin/node`);
  expect(run(node, ['--version'])).toMatch(`v${major}.`);
  const args = ['node_modules/jest/bin/jest.js', '--json', ...behaviour, 'legacy.test'];
  const report = JSON.parse(run(node, args));
  expect([report.numFailedTests, report.numPassedTests > 900]).toEqual([0, true]);
});

test("the behaviour suite passes on Bun, with Bun's own compiler and test runner", () => {
  // Bun compiles standard decorators here, so the tests of legacy ones stay out.
  const files = behaviour
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map((name) => `./${folder}${name}`),
    )
    .filter((file) => file.endsWith('.test.ts') && !file.includes('.legacy.'));
  const { status, stderr } = spawnSync(runtime('bun/bin/bun.exe'), ['test', ...files], {
    cwd: root,
    encoding: 'utf8',
  });
  expect([status, stderr.replace(/^\(pass\).*\n/gm, '')]).toEqual([
    0,
    expect.stringMatching(/ \d{3,} pass\n 0 fail/),
  ]);
});
