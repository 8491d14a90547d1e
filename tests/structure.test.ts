import { buildSync } from 'esbuild';
import manifest from '../package.json';
import { root } from './support/processes.js';

/** Each source file that the entry points load at run time, with what it imports. */
function importsFrom(...entryPoints) {
  const options = { absWorkingDir: root, bundle: true, packages: 'external', outdir: 'unused' };
  const { inputs } = buildSync({ ...options, entryPoints, metafile: true, write: false }).metafile;
  return Object.fromEntries(
    Object.entries(inputs).map(([file, { imports }]) => [file, imports.map(({ path }) => path)]),
  );
}

test('the core imports no other entry point, no package and nothing from Node', () => {
  const imported = Object.values(importsFrom('src/index.ts')).flat();
  expect(imported).toContain('src/hub.ts');
  expect(imported.filter((path) => !/^src\/[\w-]+\.ts$/.test(path))).toEqual([]);
});

test('imports point one way', () => {
  const entryPoints = Object.keys(manifest.exports).filter((path) => !path.endsWith('.json'));
  let left = Object.entries(importsFrom(...entryPoints.map((path) => `src/${path}/index.ts`)));
  expect(left.map(([file]) => file)).toContain('src/nats/codec.ts');
  // Whatever cannot be peeled off from the leaves is in a cycle, or imports one.
  for (let before = Infinity; left.length < before;) {
    before = left.length;
    left = left.filter(([, imports]) => left.some(([file]) => imports.includes(file)));
  }
  expect(left).toEqual([]);
});
