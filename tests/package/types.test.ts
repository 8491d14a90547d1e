import { run } from '../support/processes.js';

// ts-jest checks no types here, so the real compiler does, against the built declarations.
test.each([
  ['standard', []],
  ['legacy', ['--experimentalDecorators']],
])('with %s decorators, right calls compile and wrong ones do not', (_, flags) => {
  const compiler = require.resolve('typescript/bin/tsc');
  const files = run(process.execPath, [compiler, '-p', 'tests/types', '--listFiles', ...flags]);
  expect(files).toContain('tests/types/handlers.ts');
});
