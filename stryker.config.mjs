export default {
  mutate: [
    'src/*.ts',
    'src/{classes,dispatch,errors,extras,listeners,routing,runtime,subscriptions}/*.ts',
  ],
  testRunner: 'mocha',
  mochaOptions: { require: ['tests/mutation/setup.js'], spec: ['tests/mutation/all.js'] },
  timeoutMS: 3000,
  ignorePatterns: ['dist', 'docs', 'build', 'tests/end-to-end'],
  concurrency: 2,
  incremental: true,
  reporters: ['progress-append-only', 'clear-text', 'html', 'json'],
  clearTextReporter: { reportTests: false, logTests: false, reportMutants: false },
  thresholds: { high: 95, low: 90, break: 95 },
};
