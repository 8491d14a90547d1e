// Runs one test file with the few globals of Jest's that the tests use. Jest itself takes too long
// to start for every mutant.
const { expect } = require('expect');
const { ModuleMocker } = require('jest-mock');

const { freshRequire } = require('./modules.js');

function withEach(define) {
  const each = (rows) => (title, body) => {
    rows.forEach((row, index) => {
      const args = Array.isArray(row) ? row : [row];
      define(`${title} (${index})`, () => body(...args));
    });
  };
  return Object.assign(define, { each });
}

/** Loads a file, with a copy of the package that nothing has used, and gives its tests. */
function loadTests(file, mocker) {
  const tests = [];
  let scope = { title: file, before: [], after: [] };
  const scopes = [scope];

  function describe(title, body) {
    scope = { title, before: [], after: [] };
    scopes.push(scope);
    body();
    scopes.pop();
    scope = scopes.at(-1);
  }

  function test(title, body) {
    const around = [...scopes];
    async function run() {
      for (const hook of around.flatMap((each) => each.before)) await hook();
      await body();
      for (const hook of around.toReversed().flatMap((each) => each.after)) await hook();
    }
    tests.push({ id: [...around.map((each) => each.title), title].join(' '), run });
  }

  const jest = {
    fn: mocker.fn.bind(mocker),
    spyOn: mocker.spyOn.bind(mocker),
    isolateModules: (load) => load(),
    requireActual: (request) => freshRequire()(request),
  };
  Object.assign(globalThis, {
    describe: withEach(describe),
    test: withEach(test),
    beforeEach: (hook) => scope.before.push(hook),
    afterEach: (hook) => scope.after.push(hook),
    expect,
    jest,
  });
  // What the package leaves in the process.
  globalThis[Symbol.for('boo-messenger.copies')] = undefined;
  Reflect.deleteProperty(Symbol, 'metadata');

  freshRequire()(`./${file}`);
  return tests;
}

/** Fails too if the work never ends, or throws from a timer. */
async function attempt(work, patience) {
  let fail;
  const interrupted = new Promise((_, reject) => (fail = reject));
  const timer = setTimeout(fail, patience, new Error('The test did not end.'));
  process.on('uncaughtException', fail);
  try {
    await Promise.race([work(), interrupted]);
  } finally {
    clearTimeout(timer);
    process.off('uncaughtException', fail);
  }
}

/**
 * Gives Stryker's results, up to the first failure. Loading the file counts as a test, whose id is
 * the file's name.
 */
exports.runFile = async function runFile(file, { patience, isWanted, onStart }) {
  const mocker = new ModuleMocker(globalThis);
  const tests = [{ id: file, run: () => tests.push(...loadTests(file, mocker).filter(isWanted)) }];
  const results = [];
  for (const { id, run } of tests) {
    const result = { id, name: id, fileName: `tests/${file}`, status: 0 };
    const start = performance.now();
    onStart?.(id);
    await attempt(run, patience).catch((error) => {
      Object.assign(result, { status: 1, failureMessage: String(error?.message) });
    });
    results.push({ ...result, timeSpentMs: performance.now() - start });
    if (result.status !== 0) break;
    await new Promise(setImmediate);
  }
  mocker.restoreAllMocks();
  // Stryker's time limit goes by this, and a mutant that loading reaches gets the whole file.
  results[0].timeSpentMs = results.reduce((sum, result) => sum + result.timeSpentMs, 0);
  return results;
};
