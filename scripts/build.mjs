// Node always loads the CommonJS build, so `import` and `require` share one `hermes`.
// Only bundlers, through the `module` condition, see the ES modules that they can tree-shake.
// Neither is minified, so a stack trace is readable with no source map.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, normalize } from 'node:path';
import { buildSync } from 'esbuild';

const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');

function tsc(...flags) {
  const args = [compiler, '-p', 'tsconfig.build.json', ...flags];
  execFileSync(process.execPath, args, { stdio: 'inherit' });
}

/** Only the declarations that an entry point leads to are API. */
function removeInternalDeclarations() {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entryPoints = Object.values(exports).flatMap(({ types }) => types ?? []);
  const reached = new Set(entryPoints.map(normalize));
  for (const file of reached) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/['"](\.[^'"]*)\.js['"]/g)) {
      reached.add(join(dirname(file), `${path}.d.ts`));
    }
  }
  for (const name of readdirSync('dist/cjs', { recursive: true })) {
    const file = join('dist/cjs', name);
    if (file.endsWith('.d.ts') && !reached.has(file)) rmSync(file);
  }
}

/** For a page with no bundler. It is one file, so that its parts share one `hermes`. */
function bundleForPages() {
  const parts = ['index', 'bridge', 'websocket', 'devtools'];
  buildSync({
    stdin: {
      contents: parts.map((part) => `export * from './${part}.js';`).join('\n'),
      resolveDir: 'dist/esm/entries',
    },
    outfile: 'dist/esm/boo-messenger.min.js',
    bundle: true,
    minify: true,
    keepNames: true,
    // The map leads to the files beside it, so it needs no copy of them.
    sourcemap: true,
    sourcesContent: false,
    format: 'esm',
    target: 'es2020',
  });
}

rmSync('dist', { recursive: true, force: true });
tsc();
removeInternalDeclarations();
tsc('--module', 'es2020', '--declaration', 'false', '--outDir', 'dist/esm');
bundleForPages();
writeFileSync('dist/esm/package.json', '{ "type": "module", "sideEffects": false }\n');
