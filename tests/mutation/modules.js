// Loads the tests and src/ anew in a few milliseconds, since each file is compiled only once.
const { createHash } = require('node:crypto');
const { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const { dirname, join, resolve } = require('node:path');
const { compileFunction } = require('node:vm');

const cache = resolve('node_modules/.cache/mutation');
mkdirSync(cache, { recursive: true });

/** At its real size, the limit on open sends takes half a minute for each mutant of the guard. */
function withLowLimit(source) {
  return source.replace('= 250_000;', '= 2_500;');
}

/** The result is kept on disk, because Stryker starts a new process after each endless loop. */
function transpile(fileName) {
  const written = readFileSync(fileName, 'utf8');
  const source = globalThis.__stryker__ ? withLowLimit(written) : written;
  const cached = join(cache, createHash('sha256').update(source).digest('hex'));
  if (!existsSync(cached)) {
    const legacy = /\.legacy\./.test(fileName);
    const decorators = { experimentalDecorators: legacy, emitDecoratorMetadata: legacy };
    const compilerOptions = { target: 'es2022', module: 'commonjs', ...decorators };
    const { outputText } = require('typescript').transpileModule(source, {
      fileName,
      compilerOptions,
    });
    writeFileSync(`${cached}.${process.pid}`, outputText);
    renameSync(`${cached}.${process.pid}`, cached);
  }
  return readFileSync(cached, 'utf8');
}

const compiled = new Map();

function compile(filename) {
  if (!compiled.has(filename)) {
    const code = transpile(filename);
    compiled.set(filename, compileFunction(code, ['exports', 'require'], { filename }));
  }
  return compiled.get(filename);
}

/** A `require` with no module loaded yet, where 'boo-messenger' means src/. Packages are shared. */
exports.freshRequire = function freshRequire() {
  const loaded = new Map();

  function load(file) {
    if (!loaded.has(file)) {
      loaded.set(file, {});
      compile(file)(loaded.get(file), requireFrom(dirname(file)));
    }
    return loaded.get(file);
  }

  const requireFrom = (folder) => (request) => {
    if (request.startsWith('.')) return load(join(folder, request.replace(/\.js$/, '.ts')));
    const entry = /^boo-messenger(\/.*)?$/.exec(request);
    return entry ? load(resolve(`src/entries${entry[1] ?? '/index'}.ts`)) : require(request);
  };

  return requireFrom(resolve('tests'));
};

/** TypeScript is two thirds of the heap, and the tests of memory collect it a hundred times. */
exports.forgetCompiler = function forgetCompiler() {
  delete require.cache[require.resolve('typescript')];
  module.children.length = 0;
};
