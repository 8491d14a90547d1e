export default {
  mutate: ['src/*.ts'],
  testRunner: 'jest',
  jest: { configFile: 'tests/mutation/jest.config.js', enableFindRelatedTests: false },
  ignorePatterns: ['dist', 'docs', 'tests/integration'],
  concurrency: 2,
  incremental: true,
  reporters: ['clear-text', 'html', 'json'],
  clearTextReporter: { reportTests: false, logTests: false, reportMutants: false },
  thresholds: { high: 95, low: 90, break: 90 },
};
