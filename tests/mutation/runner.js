// Stryker's test runner. Each test file gets new modules for each mutant, so a mutant that acts at
// load time, or whose effect is cached, needs no new process.
const { readdirSync } = require('node:fs');

const { forgetCompiler } = require('./modules.js');
const { runFile } = require('./test-file.js');

const testsIn = (folder) =>
  readdirSync(`tests/${folder}`, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => `${folder}/${name}`);
const isSlow = (file) => /memory|trace|otel/.test(file);
const patienceFor = (file) => (isSlow(file) ? 20_000 : 3000);
const failureIn = (results) => results.find((result) => result.failureMessage !== undefined);

const stryker = (globalThis.__stryker__ ??= {});

class Runner {
  /** Every test file that runs src/ in this process. The one that failed last is first. */
  files = ['core', 'extras', 'tools/testing', 'tools/devtools', 'tools/jit']
    .flatMap(testsIn)
    // They would pass the lower limit of `modules.js`.
    .filter((file) => file !== 'core/loop-guard/large-trees.ts')
    .concat('package/second-copy.test.ts', 'package/unhandled-rejections.test.ts')
    // Only these show when a tracer is told of channels, late parts and ends.
    .concat('tools/otel/context.test.ts', 'tools/otel/spans.test.ts');
  isUsed = false;

  capabilities() {
    return { reloadEnvironment: true };
  }

  async dryRun() {
    this.isUsed = true;
    const options = {
      patience: 60_000,
      isWanted: () => true,
      onStart: (id) => (stryker.currentTestId = id),
    };
    const tests = [];
    for (const file of this.files) tests.push(...(await runFile(file, options)));
    stryker.currentTestId = undefined;
    forgetCompiler();
    return { status: 'complete', tests, mutantCoverage: stryker.mutantCoverage };
  }

  async mutantRun({ activeMutant, testFilter, hitLimit }) {
    const wasUsed = this.isUsed;
    this.isUsed = true;
    Object.assign(stryker, { activeMutant: activeMutant.id, hitLimit, hitCount: 0 });
    const covering = new Set(testFilter);
    const files = this.files.filter((file) => testFilter.some((id) => id.startsWith(file)));
    let nrOfTests = 0;

    for (const file of files.sort((a, b) => isSlow(a) - isSlow(b))) {
      // A quick file runs whole, since a test may depend on what an earlier one had cached.
      const isWanted = ({ id }) => !isSlow(file) || covering.has(file) || covering.has(id);
      const results = await runFile(file, { patience: patienceFor(file), isWanted });
      nrOfTests += results.length;
      if (stryker.hitCount > hitLimit) return { status: 'timeout', reason: 'Hit limit reached' };
      const failure = failureIn(results);
      if (failure === undefined) continue;
      if (wasUsed) await exitUnlessSound(file, results);
      this.files = [file, ...this.files.filter((other) => other !== file)];
      const { id, failureMessage } = failure;
      return { status: 'killed', killedBy: [id], failureMessage, nrOfTests };
    }
    return { status: 'survived', nrOfTests };
  }
}

/**
 * An earlier mutant may have left the process in a bad state, and that must not count as a kill. So
 * if the tests fail without the mutant too, the process ends, and Stryker tries again in a new one.
 */
async function exitUnlessSound(file, results) {
  stryker.activeMutant = undefined;
  const isWanted = ({ id }) => results.some((result) => result.id === id);
  if (failureIn(await runFile(file, { patience: patienceFor(file), isWanted }))) process.exit(1);
}

exports.strykerPlugins = [{ kind: 'TestRunner', name: 'in-process', injectableClass: Runner }];
