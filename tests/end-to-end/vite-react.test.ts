// Vite's React template, with the docs' code, on each version of Vite.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { shows } from '../support/browser.js';
import { projectFrom } from '../support/templates.js';
import { editWhileRunning, printed, serveVite, useChromium, VITE } from '../support/vite.js';

const open = useChromium();

const COMPILER_AS_OPTION = {
  imports: '',
  plugins: "react({ babel: { plugins: ['babel-plugin-react-compiler'] } })",
};
const COMPILER_AS_PLUGIN = {
  imports: `import babel from '@rolldown/plugin-babel';
    import { reactCompilerPreset } from '@vitejs/plugin-react';`,
  plugins: 'react(), babel({ presets: [reactCompilerPreset()] })',
};

describe.each([
  // Before 8, the default minifier is esbuild.
  { vite: 6, minifiers: ['esbuild', 'terser'], compiler: COMPILER_AS_OPTION },
  { vite: 7, minifiers: ['esbuild', 'terser'], compiler: COMPILER_AS_OPTION },
  { vite: 8, minifiers: ['oxc', 'esbuild', 'terser'], compiler: COMPILER_AS_PLUGIN },
])('Vite $vite', ({ vite, minifiers, compiler }) => {
  let project;
  const startAfresh = () => {
    project = projectFrom(`react-vite${vite}`, ['Vite and Vitest', 'Hot reload', 'React'], 'react');
  };
  afterEach(() => project.stop());

  function addCompiler() {
    project.edit('vite.config.ts', 'react()', compiler.plugins);
    project.edit('vite.config.ts', 'export default', `${compiler.imports}\nexport default`);
  }

  function bundle() {
    const [file] = readdirSync(join(project.folder, 'dist/assets'));
    return project.read(`dist/assets/${file}`);
  }

  /** Built as a library, since a server's build does not go through the Compiler. */
  async function runDecorated() {
    await project.node(VITE, 'build', '-c', 'decorated.config.ts');
    return (await project.node('dist/decorated.js')).stdout;
  }

  async function countsFans(page) {
    await shows(page, '#stand', 'Fans: 1');
    await page.click('#stand');
    await shows(page, '#stand', 'Early fans: 1');
  }

  describe.each([
    ['without', false],
    ['with', true],
  ])('%s React Compiler', (_, isCompiled) => {
    beforeAll(() => {
      startAfresh();
      if (isCompiled) addCompiler();
    });

    test('every handler hears in the build', async () => {
      project.run('build');
      // React has the first of these. Each other is in a component that has been compiled.
      expect(bundle().match(/memo_cache_sentinel/g).length > 1).toBe(isCompiled);

      const tab = await open(await serveVite(project, 'preview'));
      await shows(tab.page, 'button', 'Kicks: 0. Last: nobody');
      await tab.page.click('button');
      await shows(tab.page, 'button', 'Kicks: 1. Last: Ada');
      await shows(tab.page, '#referee', 'Ada kick');
      await countsFans(tab.page);
      expect(tab.noise).toEqual(['Ada kicks']);
    });

    test('in StrictMode a parent counts right, and edits leave each handler running once', async () => {
      const handlers = [
        ['src/App.tsx', 'setKicks((count) => count + 1)'],
        ['src/Referee.tsx', "this.#write('kick')"],
        ['src/Referee.tsx', 'this.#write(player)'],
        ['src/commentary.ts', 'console.log(`${player} kicks`)'],
      ];
      const start = async () => open(await serveVite(project));
      const { tab, wasReloaded } = await editWhileRunning(project, handlers, start);
      await countsFans(tab.page);
      expect([wasReloaded, new Set(printed(tab))]).toEqual([false, new Set(['Ada kicks'])]);
    });
  });

  test('under the Compiler, a file keeps its kind of decorators and its own JSX source', async () => {
    startAfresh();
    addCompiler();
    project.edit('tsconfig.app.json', '"names"', '"decorated"');
    project.edit('tsconfig.app.json', '"strict"', '"experimentalDecorators": true, "strict"');
    expect(await runDecorated()).toBe('legacy own-jsx heard\nstarted answered\n');
    project.edit('tsconfig.app.json', '"experimentalDecorators": true, ', '');
    expect(await runDecorated()).toBe('standard own-jsx heard\nstarted answered\n');
  });

  describe('class names', () => {
    /** Rolldown prints these when the machine is busy. */
    const TIMINGS = /\[PLUGIN_TIMINGS\].*?Learn more at \S+/gs;
    const HEARD = 'corner end kick text whistle';
    const build = (...args) =>
      project.node(VITE, 'build', 'names', '-c', 'vite.config.ts', ...args);
    beforeAll(startAfresh);

    test.each(minifiers)('last through %s in a page, a worker and a server', async (minifier) => {
      const builds = [
        await build('--minify', minifier),
        await build('--minify', minifier, '--ssr', 'server.ts', '--outDir', 'server'),
      ];
      expect(builds.map(({ stderr }) => stderr.replace(TIMINGS, '').trim())).toEqual(['', '']);

      expect(project.read('names/server/server.js')).not.toContain('heard');
      const server = await project.node('names/server/server.js');
      expect(server).toEqual({ stdout: `${HEARD}\n`, stderr: '' });

      const { page, noise } = await open(await serveVite(project, 'preview', 'names'));
      await page.waitForSelector('#worker:not(:empty)');
      expect([await page.locator('output').allTextContents(), noise]).toEqual([[HEARD, HEARD], []]);
    });
  });
});
