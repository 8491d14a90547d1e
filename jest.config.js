const compilerOptions = {
  target: 'es2022',
  module: 'commonjs',
  isolatedModules: true,
  esModuleInterop: true,
  rootDir: '.',
};

/** One run of some tests, with `boo-messenger` meaning `core`. */
function project(displayName, tests, { core = 'src/index.ts', legacy = false, ...rest } = {}) {
  const decorators = { experimentalDecorators: legacy, emitDecoratorMetadata: legacy };
  return {
    displayName,
    testMatch: tests.map((pattern) => `<rootDir>/${pattern}.test.ts`),
    transform: { '\\.ts$': ['ts-jest', { tsconfig: { ...compilerOptions, ...decorators } }] },
    moduleNameMapper: {
      '^boo-messenger$': `<rootDir>/${core}`,
      '^boo-messenger/(.*)$': '<rootDir>/src/$1/index.ts',
      '^(\\.\\.?/.*)\\.js$': ['$1.js', '$1'],
    },
    modulePathIgnorePatterns: ['<rootDir>/(build|dist|\\.stryker-tmp)/'],
    ...rest,
  };
}

const behaviour = ['tests/behaviour/*'];
const core = 'tests/support/with-jit.ts';

module.exports = {
  testTimeout: 120_000,
  projects: [
    project('default', [...behaviour, 'tests/*', 'examples/**/*']),
    project('legacy decorators', ['tests/behaviour/decorators', 'tests/legacy/*'], {
      legacy: true,
    }),
    project('jit', behaviour, { core }),
    project('jit, evaluation forbidden', behaviour, {
      core,
      testEnvironment: '<rootDir>/tests/support/no-eval-environment.js',
    }),
  ],
};
