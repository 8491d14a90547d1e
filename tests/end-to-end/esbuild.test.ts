// A build by esbuild alone, without keepNames.
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { testBundler } from '../support/match.js';
import { projectFrom } from '../support/templates.js';
import { serveVite, useChromium } from '../support/vite.js';

const open = useChromium();

testBundler(
  // Its Vite only serves the files.
  () => projectFrom('react-vite8', []),
  async (project) => {
    const { warnings } = buildSync({
      entryPoints: [join(project.folder, 'match/main.ts')],
      outdir: join(project.folder, 'dist'),
      format: 'esm',
      bundle: true,
      minify: true,
    });
    expect(warnings).toEqual([]);
    project.write({ 'dist/index.html': project.read('match/index.html').replace('.ts', '.js') });
    return open(await serveVite(project, 'preview'));
  },
);
