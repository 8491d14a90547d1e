import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root, run, runExample } from '../support/processes.js';
import { pinned, projectWith, tarball } from '../support/tools.js';

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true })));

test.each([
  ['npm pack', tarball],
  ['a git URL', () => `git+${pathToFileURL(root)}`],
])('installed from %s, the match plays, and import and require see one hermes', (_, source) => {
  const cwd = projectWith((folder) => [source(folder)]);
  folders.push(cwd);
  for (const part of ['messages', 'examples/football'])
    cpSync(join(root, part), join(cwd, part), { recursive: true });
  const compiler = require.resolve('typescript/bin/tsc');
  run(
    process.execPath,
    [compiler, '--module', 'node16', '--target', 'es2022', 'examples/football/main.ts'],
    { cwd },
  );
  expect(run(process.execPath, ['examples/football/main.js'], { cwd })).toBe(
    runExample('football/main.ts'),
  );

  const both = `
    import { createRequire } from 'node:module';
    import { hermes } from 'boo-messenger';
    for (const name of ['testing', 'devtools', 'jit', 'bridge']) await import('boo-messenger/' + name);
    console.log(hermes === createRequire(import.meta.url)('boo-messenger').hermes);`;
  writeFileSync(join(cwd, 'both.mjs'), both);
  expect(run(process.execPath, ['both.mjs'], { cwd })).toBe('true\n');
  const installed = JSON.parse(readFileSync(join(cwd, 'package-lock.json'), 'utf8')).packages;
  expect(Object.keys(installed)).toEqual(['', 'node_modules/boo-messenger']);
});

describe("a user's default jest and ts-jest", () => {
  let cwd;
  beforeAll(() => {
    const tools = ['jest', 'ts-jest', 'typescript', '@types/jest', 'jest-environment-jsdom'];
    folders.push((cwd = projectWith((folder) => [tarball(folder), ...tools.map(pinned)])));
    run('npx', ['--no', 'ts-jest', 'config:init'], { cwd });
    const compilerOptions = { target: 'es2022', strict: true, types: ['jest'] };
    writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    cpSync(join(__dirname, 'programs/decorated.ts'), join(cwd, 'decorated.ts'));
    writeFileSync(
      join(cwd, 'user.test.ts'),
      `import { Message } from 'boo-messenger';
      import { TestMessenger } from 'boo-messenger/testing';
      import { heard } from './decorated';
      test('it works', () => {
        expect(heard).toEqual(['Ada', 'ball']);
        const subscription = new TestMessenger().on(Message, () => {});
        {
          using ending = subscription;
        }
        expect(subscription.closed).toBe(true);
      });`,
    );
  });

  test.each(['node', 'jsdom'])('load the package under %s', (environment) => {
    const report = run('npx', ['--no', '--', 'jest', '--env', environment, '--json', '--silent'], {
      cwd,
    });
    expect(JSON.parse(report).numPassedTests).toBe(1);
  });
});
