// Lets Node require the tests, with 'boo-messenger' meaning src/.
const { createHash } = require('node:crypto');
const { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const Module = require('node:module');
const { join } = require('node:path');

const root = join(__dirname, '../..');
const cache = join(root, 'node_modules/.cache/mutation');
mkdirSync(cache, { recursive: true });

const resolveFilename = Module._resolveFilename;
Module._resolveFilename = (request, parent, ...rest) => {
  const entry = /^boo-messenger(\/.*)?$/.exec(request);
  const inSource = entry && join(root, 'src', entry[1] ?? '', 'index.ts');
  const beside = request.startsWith('.') && join(parent.path, request.replace(/\.js$/, '.ts'));
  const found = [inSource, beside].find((file) => file && file.endsWith('.ts') && existsSync(file));
  return found ?? resolveFilename(request, parent, ...rest);
};

function compile(source, fileName) {
  const legacy = /\.legacy\./.test(fileName);
  const decorators = { experimentalDecorators: legacy, emitDecoratorMetadata: legacy };
  const compilerOptions = { target: 'es2022', module: 'commonjs', ...decorators };
  return require('typescript').transpileModule(source, { fileName, compilerOptions }).outputText;
}

// Stryker starts a new process for each mutant that matters at load time, hence the cache.
require.extensions['.ts'] = (module, fileName) => {
  const source = readFileSync(fileName, 'utf8');
  const cached = join(cache, createHash('sha256').update(source).digest('hex'));
  if (!existsSync(cached)) {
    writeFileSync(`${cached}.${process.pid}`, compile(source, fileName));
    renameSync(`${cached}.${process.pid}`, cached);
  }
  module._compile(readFileSync(cached, 'utf8'), fileName);
};
