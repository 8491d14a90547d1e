const compilerOptions = {
  target: 'es2022',
  module: 'commonjs',
  isolatedModules: true,
  esModuleInterop: true,
  rootDir: '.',
};

/** One run of some tests, with `boo-messenger` meaning `core`. */
function project(
  displayName,
  tests,
  { from = 'src', core = `${from}/entries/index`, legacy = false, ...rest } = {},
) {
  const decorators = { experimentalDecorators: legacy, emitDecoratorMetadata: legacy };
  return {
    displayName,
    testMatch: tests.map((pattern) => `<rootDir>/${pattern}.test.ts`),
    testPathIgnorePatterns: legacy ? [] : ['\\.legacy\\.test\\.ts$'],
    transform: { '\\.ts$': ['ts-jest', { tsconfig: { ...compilerOptions, ...decorators } }] },
    moduleNameMapper: {
      '^boo-messenger$': `<rootDir>/${core}`,
      '^boo-messenger/(\\w+)$': `<rootDir>/${from}/entries/$1`,
      '^(\\.\\.?/.*)\\.js$': ['$1.js', '$1'],
    },
    modulePathIgnorePatterns: ['<rootDir>/(build|\\.stryker-tmp)/'],
    ...rest,
  };
}

// How the core behaves. Every build of it has to pass these.
const behaviour = ['tests/{core,extras,tools/testing}/**/*'];
const outer = ['tests/links/*', 'tests/tools/{devtools,jit,otel}/*'];
const processes = 'tests/links/processes/*';
const core = 'tests/support/with-jit.ts';

module.exports = {
  testTimeout: 120_000,
  // Jest would leave one core free, which on two cores means one worker.
  maxWorkers: '100%',
  projects: [
    // `test:quick` runs these two without building, so none of their tests may need dist/.
    project('default', [...behaviour, ...outer, 'tests/frameworks/*', 'examples/**/*']),
    project(
      'legacy decorators',
      ['tests/core/listeners/decorators', 'tests/{core,frameworks}/**/*.legacy'],
      { legacy: true },
    ),
    // These start a process on the built package, or play thousands of seeded scenarios.
    project('package and models', ['tests/{model,package,tools/eslint}/*', processes]),
    project('jit', behaviour, { core }),
    project('instrument and profile', behaviour, { core: 'tests/support/with-tracing.ts' }),
    // What bundlers get.
    project('ES modules', [...behaviour, ...outer, processes], {
      from: 'dist/esm',
      transform: { '\\.[jt]s$': ['ts-jest', { tsconfig: { ...compilerOptions, allowJs: true } }] },
    }),
    // Here `jit` runs the ordinary loop over a route's steps. What is left to prove is that it calls
    // them properly, notices when they change, and lets go of them.
    project(
      'jit, evaluation forbidden',
      ['tests/core/send', 'tests/core/{listeners,routing,subscriptions}/*'],
      { core, testEnvironment: '<rootDir>/tests/support/no-eval-environment.js' },
    ),
  ],
};
