// Node always loads the CommonJS build, so `import` and `require` share one `hermes`.
// Only bundlers, through the `module` condition, see the ES modules that they can tree-shake.
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { shortenInternalNames } from './shorten.mjs';

const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const tsc = (...flags) =>
  execFileSync(process.execPath, [compiler, '-p', 'tsconfig.build.json', ...flags], {
    stdio: 'inherit',
  });

rmSync('dist', { recursive: true, force: true });
tsc();
tsc(...['--module', 'es2022'], ...['--declaration', 'false', '--outDir', 'dist/esm']);
shortenInternalNames('dist/esm');
writeFileSync('dist/esm/package.json', '{ "type": "module", "sideEffects": false }\n');
