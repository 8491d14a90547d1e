// One match, through the other toolchains and runtimes in the support table.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { installed, projects, setUpProjects } from '../support/frameworks.js';
import { run, runProgram } from '../support/processes.js';
import { loadTool, tools } from '../support/tools.js';

const MATCH = 'Ada kicks, full time, throw-in, whistle: 4\n';
const cwd = join(projects, 'common');

beforeAll(setUpProjects);

test('Vitest needs only the plugin, and its stack traces name the right line', () => {
  const { stdout } = spawnSync(
    process.execPath,
    [installed('vitest/vitest.mjs'), 'run', '--reporter', 'json'],
    { cwd, encoding: 'utf8' },
  );
  const [passing, failing] = JSON.parse(stdout).testResults[0].assertionResults;
  const source = readFileSync(join(cwd, 'referee.spec.tsx'), 'utf8').split('\n');
  const line = source.findIndex((text) => text.includes('throw new')) + 1;
  expect(passing.status).toBe('passed');
  expect(failing.failureMessages[0]).toMatch(
    new RegExp(`on purpose\\n.*referee.spec.tsx:${line}:`),
  );
});

describe('webpack with Babel', () => {
  function outputOf(version, { loose = false } = {}) {
    const decorators = {
      version,
      ...(/^20(18|21)/.test(version) && { decoratorsBeforeExport: true }),
    };
    const options = {
      plugins: [['@babel/plugin-proposal-decorators', decorators]],
      presets: [
        ['@babel/preset-env', { loose, targets: loose ? 'ie 11' : 'node 20' }],
        '@babel/preset-typescript',
      ],
    };
    if (version === 'legacy' || version === '2018-09')
      options.plugins.push('@babel/plugin-transform-class-properties');
    const program = `
      const rules = [{ test: ${loose ? /\.[jt]s$/ : /\.ts$/}, loader: 'babel-loader', options: ${JSON.stringify(options)} }];
      const config = { mode: 'none', entry: './main.ts', resolve: { extensions: ['.ts', '.js'] }, module: { rules } };
      require('webpack')(config, (error, stats) => {
        if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'));
        require('./dist/main.js');
      });`;
    return runProgram(program, [], { cwd });
  }

  test.each(['legacy', '2018-09', '2021-12', '2022-03', '2023-01', '2023-05', '2023-11'])(
    'plays the match with decorators of %s',
    (version) => {
      expect(outputOf(version)).toBe(MATCH);
    },
  );

  test('plays it as loose ES5, with the package compiled too', () => {
    expect(outputOf('2023-11', { loose: true })).toBe(MATCH);
  });
});

test("the Hermes CLI plays it through React Native's preset", async () => {
  const options = {
    babelrc: false,
    presets: [[loadTool.resolve('@react-native/babel-preset'), { enableBabelRuntime: false }]],
    plugins: [[installed('@babel/plugin-proposal-decorators'), { version: 'legacy' }]],
  };
  const compile = ({ path }) => ({
    contents: loadTool('@babel/core').transformFileSync(path, options).code,
  });
  // As Metro does, it compiles each file by itself, the package's too.
  await build({
    absWorkingDir: cwd,
    entryPoints: ['main.ts'],
    outfile: 'native.js',
    bundle: true,
    conditions: ['react-native'],
    // Metro gives each module a scope of its own, and so renames nothing.
    keepNames: true,
    banner: { js: 'var console = { log: print, warn: print };' },
    plugins: [{ name: 'babel', setup: ({ onLoad }) => onLoad({ filter: /./ }, compile) }],
  });
  const hermes = join(tools, 'hermes-engine-cli/linux64-bin/hermes');
  expect(run(hermes, ['-w', 'native.js'], { cwd })).toBe(MATCH);
});

test('Deno plays it from the TypeScript source', () => {
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DENO_DIR: join(projects, 'deno') };
  const args = ['run', '--sloppy-imports', '--cached-only', '--node-modules-dir=manual', 'main.ts'];
  const manifest = join(projects, 'package.json');
  writeFileSync(manifest, JSON.stringify({ dependencies: { 'boo-messenger': '*' } }));
  expect(run(installed('.bin/deno'), args, { cwd, env })).toBe(MATCH);
});

test('workerd plays it', async () => {
  const options = {
    entryPoints: ['worker.ts'],
    outfile: 'worker.js',
    format: 'esm',
    target: 'es2022',
  };
  await build({ absWorkingDir: cwd, bundle: true, ...options });
  const { status, stdout, stderr } = spawnSync(
    installed('.bin/workerd'),
    ['test', 'workerd.capnp'],
    { cwd, encoding: 'utf8' },
  );
  expect([status, stdout + stderr]).toEqual([0, expect.stringContaining(MATCH)]);
});
