// One failure kills a mutant, so the tests after it need not run.
const { TestEnvironment } = require('jest-environment-node');

module.exports = class extends TestEnvironment {
  handleTestEvent(event) {
    if (event.name === 'test_fn_failure' || event.name === 'hook_failure') this.killed = true;
    if (event.name === 'test_start' && this.killed) event.test.mode = 'skip';
  }
};
