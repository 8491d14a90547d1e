// The tests are written for Jest, which would load every module again for each mutant. Mocha does
// not, and is much quicker here. This gives it the few globals of Jest's that they use.
require('./typescript.js');
const { format } = require('node:util');
const { expect } = require('expect');
const { fn, spyOn } = require('jest-mock');

function withEach(define) {
  const each = (rows) => (title, body) => {
    rows.forEach((row, index) => {
      const args = Array.isArray(row) ? row : [row];
      define(format('%s (%d)', title, index), () => body(...args));
    });
  };
  return Object.assign(define, { each });
}

function isolateModules(load) {
  const kept = Object.entries(require.cache).filter(([file]) => /[\\/]src[\\/].*\.ts$/.test(file));
  for (const [file] of kept) delete require.cache[file];
  try {
    load();
  } finally {
    Object.assign(require.cache, Object.fromEntries(kept));
  }
}

let runs = 0;
exports.mochaHooks = { beforeAll: () => void runs++ };

/**
 * An earlier mutant may have left a module in a bad state, and that must not count as a kill. So if
 * a test fails without the mutant too, the process ends, and Stryker tries again in a new one.
 */
async function runTest(body) {
  try {
    await body();
  } catch (error) {
    if (runs === 1) throw error;
    const stryker = globalThis.__stryker__;
    const { activeMutant } = stryker;
    stryker.activeMutant = undefined;
    await Promise.resolve()
      .then(body)
      .catch(() => process.exit(1));
    stryker.activeMutant = activeMutant;
    throw error;
  }
}

globalThis.expect = expect;
globalThis.jest = { fn, spyOn, isolateModules, requireActual: require };
globalThis.test = withEach((title, body) => globalThis.it(title, () => runTest(body)).timeout(0));
exports.withEach = withEach;
