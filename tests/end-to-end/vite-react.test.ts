// Vite's React template, with the docs' code, on each version of Vite.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { flushConsole, shows } from '../support/browser.js';
import { testBundler } from '../support/match.js';
import { addMessage, projectFrom } from '../support/templates.js';
import { editWhileRunning, isConnected, printed, serveVite } from '../support/vite.js';
import { useChromium, VITE } from '../support/vite.js';
import { until } from '../support/wire.js';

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
    return project;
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
      const { tab, reloadedBy } = await editWhileRunning(project, handlers, start);
      await countsFans(tab.page);
      // The entry file imports the list, and accepts no update.
      expect(reloadedBy).toEqual(['src/messages.ts']);
      expect(new Set(printed(tab))).toEqual(new Set(['Ada kicks']));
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

  // Vite finds no config in match/.
  describe('a build with no plugin', () => {
    testBundler(startAfresh, async () => {
      await project.node(VITE, 'build', 'match');
      return open(await serveVite(project, 'preview', 'match'));
    });
  });

  describe('hot reload with no plugin', () => {
    beforeEach(() => {
      startAfresh();
      project.edit('vite.config.ts', 'booMessenger(), ', '');
      project.edit('src/Referee.tsx', '@handles(PlayerMessage)', '');
    });

    async function openConnected(...args) {
      const tab = await open(await serveVite(project, ...args));
      await until(() => isConnected(tab));
      // A React module accepts updates only some time after it has loaded.
      await tab.page.waitForSelector('button');
      return tab;
    }

    /** Returns once the page has taken the edit, as an update or by loading again. */
    async function afterEdit(tab, edit) {
      const start = tab.noise.length;
      edit();
      const isDone = (line) => /^\[vite\] (hot updated|connected)/.test(line);
      await until(() => tab.noise.slice(start).some(isDone));
      await tab.page.waitForSelector('button');
    }

    const addClass = () => addMessage(project, 'src/messages.ts', 'CornerTaken', 'PlayerMessage');
    function addMethod() {
      const method = "onMsgCornerTaken() { this.#write('corner'); }";
      project.edit('src/Referee.tsx', 'onMsgBallKicked', `${method}\n  onMsgBallKicked`);
    }

    /** Gives all that the tab has printed since the last flush. */
    async function takeCorner(tab) {
      const app = project.read('src/App.tsx').replaceAll('BallKicked', 'CornerTaken');
      project.write({ 'src/App.tsx': app.replace('Kicks:', 'Corners:') });
      await tab.page.getByText('Corners:').click();
      await shows(tab.page, '#referee', 'corner');
      return printed({ noise: await flushConsole(tab) });
    }

    test('a new class and then its method are heard, with no warning', async () => {
      const tab = await openConnected();
      await afterEdit(tab, addClass);
      await afterEdit(tab, addMethod);
      expect(await takeCorner(tab)).toEqual([]);
    });

    test('a method that comes first is warned of, but no longer once its class is listed', async () => {
      const tab = await openConnected();
      await afterEdit(tab, addMethod);
      await until(() => printed(tab).length > 0);
      expect(printed({ noise: await flushConsole(tab) })).toEqual([
        expect.stringContaining('onMsgCornerTaken is named after no class'),
      ]);
      await afterEdit(tab, addClass);
      expect(await takeCorner(tab)).toEqual([]);
    });

    /** What a click prints, before an edit to the sender and after it. */
    async function kickAroundEdit() {
      const tab = await openConnected('hot');
      async function kick(label) {
        await tab.page.getByText(label).click();
        return printed({ noise: await flushConsole(tab) });
      }
      const before = await kick('Kick');
      await tab.page.evaluate(() => (window.isSameLoad = true));
      project.edit('hot/kicker.ts', "'Kick'", "'Shoot'");
      const after = await kick('Shoot');
      expect(await tab.page.evaluate(() => window.isSameLoad)).toBe(true);
      return [before, after];
    }

    test('`on` outlasts an edit to the sender, if the class has a module of its own', async () => {
      expect(await kickAroundEdit()).toEqual([['heard'], ['heard']]);
    });

    test('`on` goes deaf at that edit, if the class is declared beside its sender', async () => {
      const imported = "import { BallKicked } from '../src/messages';";
      project.edit('hot/kicker.ts', imported, project.read('src/messages.ts'));
      project.edit('hot/main.ts', '../src/messages', './kicker');
      expect(await kickAroundEdit()).toEqual([['heard'], []]);
    });
  });

  describe('class names', () => {
    /** Rolldown prints these when the machine is busy. */
    const TIMINGS = /\[PLUGIN_TIMINGS\].*?Learn more at \S+/gs;
    const HEARD = 'corner end kick text whistle';
    const build = (...args) =>
      project.node(VITE, 'build', 'names', '-c', 'vite.config.ts', ...args);
    beforeAll(() => void startAfresh());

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
