const [{ moduleNameMapper }] = require('../../jest.config.js').projects;

// One project, since Stryker measures coverage in only one.
module.exports = {
  rootDir: '../..',
  testMatch: ['<rootDir>/tests/mutation/all.ts'],
  testEnvironment: require.resolve('./environment.js'),
  transform: { '\\.ts$': '<rootDir>/tests/mutation/transform.js' },
  moduleNameMapper,
};
