const [{ transform, modulePathIgnorePatterns }] = require('../../jest.config.js').projects;

// Here 'boo-messenger' is the built package, and real servers, browsers and compilers are used.
module.exports = {
  rootDir: '../..',
  testMatch: ['<rootDir>/tests/{end-to-end,links/transports}/*.test.ts'],
  testTimeout: 600_000,
  maxWorkers: 1,
  transform,
  moduleNameMapper: { '^(\\.\\.?/.*)\\.js$': ['$1.js', '$1'] },
  modulePathIgnorePatterns,
};
