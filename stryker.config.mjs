export default {
  mutate: ['src/{core,extras}/**/*.ts'],
  plugins: ['./tests/mutation/runner.js'],
  testRunner: 'in-process',
  // With both cores busy, the collector's own threads only get in the way.
  // A mutant that fills the heap should do so soon.
  testRunnerNodeArgs: ['--single-threaded-gc', '--max-old-space-size=1024'],
  // Long, so that a busy machine does not turn a survivor into a time-out. The runner ends a test that hangs.
  timeoutMS: 15_000,
  ignorePatterns: ['dist', 'docs', 'build', 'tests/end-to-end'],
  concurrency: 2,
  incremental: true,
  reporters: ['progress-append-only', 'clear-text', 'html', 'json'],
  clearTextReporter: { reportTests: false, logTests: false, reportMutants: false },
  thresholds: { high: 95, low: 90, break: 95 },
};
