// Vite's template for Vue on a server, with Pinia and the docs' code.
import { shows } from '../support/browser.js';
import { projectFrom } from '../support/templates.js';
import { editWhileRunning, printed, useChromium } from '../support/vite.js';

const open = useChromium();
let project;
beforeEach(() => {
  const headings = ['Vite and Vitest', 'Vue', 'Pinia, and rendering on a server'];
  project = projectFrom('vue-server', headings);
});
afterEach(() => project.stop());

async function rendersAndHydrates(server) {
  const players = ['Bo', 'Cy', 'Di'];
  const render = async (player) => (await fetch(`${server.url}?player=${player}`)).text();
  const pages = await Promise.all(players.map(render));
  expect(pages.map((html) => /Last: (\w*)/.exec(html)[1])).toEqual(players);

  const tab = await open(server, '?player=Bo');
  await tab.page.waitForFunction(() => '__vue_app__' in document.querySelector('#app'));
  await shows(tab.page, 'p', 'Last: Bo. Kicks: 0. Cheers: 0');
  await tab.page.click('button');
  await shows(tab.page, 'button', 'Kicks: 1');
  await shows(tab.page, 'p', 'Last: Ada. Kicks: 1. Cheers: 1');
  expect(printed(tab)).toEqual([]);
}

test('in the build, each request has its own messenger, and the page hydrates', async () => {
  project.run('build');
  await rendersAndHydrates(await project.serve(['server.js'], { NODE_ENV: 'production' }));
});

test('with no decorator, the build needs no plugin', async () => {
  project.edit('vite.config.ts', 'booMessenger(), ', '');
  project.edit('vite.config.ts', "import { booMessenger } from 'boo-messenger/vite';", '');
  project.edit('src/App.vue', '@handles(PlayerMessage)\n  cheer()', 'onMsgPlayer()');
  project.edit('src/App.vue', "import { handles } from 'boo-messenger';", '');
  project.edit('src/App.vue', "import { PlayerMessage } from './messages';", '');
  project.run('build');
  await rendersAndHydrates(await project.serve(['server.js'], { NODE_ENV: 'production' }));
});

test('in development, where Vue warns of more, the page hydrates with no warning', async () => {
  await rendersAndHydrates(await project.serve(['server.js']));
});

test('edits to components, a store and a message class leave each handler running once', async () => {
  const handlers = [
    ['src/KickButton.vue', 'this.count++'],
    ['src/App.vue', 'this.cheers++'],
    ['src/match.ts', 'kicks.value++'],
  ];
  const start = async () => open(await project.serve(['server.js']));
  const { tab } = await editWhileRunning(project, handlers, start);
  expect(printed(tab)).toEqual([]);
});
