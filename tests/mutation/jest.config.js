const [{ moduleNameMapper }] = require('../../jest.config.js').projects;

// One project, since Stryker measures coverage in only one, with the tests that run src/ itself.
module.exports = {
  rootDir: '../..',
  testMatch: [
    '<rootDir>/tests/{behaviour,legacy}/*.test.ts',
    '<rootDir>/tests/{jit,trace}.test.ts',
  ],
  transform: { '\\.ts$': '<rootDir>/tests/mutation/transform.js' },
  moduleNameMapper,
};
