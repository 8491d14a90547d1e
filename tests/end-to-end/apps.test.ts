// Whole applications, built from the packed package as their users build them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchChromium, openTab, shows, startServer } from '../support/browser.js';
import { installed, projects, setUpProjects } from '../support/frameworks.js';
import { run } from '../support/processes.js';
import { until } from '../support/wire.js';

let browser;
const servers = [];
beforeAll(async () => {
  setUpProjects();
  browser = await launchChromium();
});
afterEach(() => Promise.all(servers.splice(0).map((server) => server.stop())));
afterAll(() => browser?.close());

// Jest sets NODE_ENV to "test", which no user's build has.
const env = { NODE_ENV: undefined };
const inProject = (name, ...args) =>
  run(process.execPath, args, { cwd: join(projects, name), env: { ...process.env, ...env } });

async function serve(name, ...args) {
  servers.push(await startServer(args, join(projects, name), env));
  return servers.at(-1);
}

describe('React and Vue under Vite', () => {
  const vite = installed('vite/bin/vite.js');
  const address = ['--host', '127.0.0.1', '--port', '0'];

  async function kickTwice(url) {
    const tab = await openTab(browser, url);
    await shows(tab.page, 'title', 'Ada kicks, full time, throw-in, whistle: 4');
    for (const count of [1, 2]) {
      await tab.page.click('button');
      await shows(tab.page, '#react', `Ada ${count} ${count}`);
      await shows(tab.page, '#vue', `Ada ${count} ${count}`);
    }
    return tab;
  }

  test('a minified build keeps its handlers, in a worker too, and maps to the source', async () => {
    inProject('vite', vite, 'build');
    const { noise } = await kickTwice((await serve('vite', vite, 'preview', ...address)).url);
    expect(noise).toEqual(['comment 0', 'comment 0']);

    const assets = join(projects, 'vite/dist/assets');
    const name = readdirSync(assets).find((each) => /^index.*\.map$/.test(each));
    const { sourcesContent } = JSON.parse(readFileSync(join(assets, name), 'utf8'));
    expect(sourcesContent).toContain(readFileSync(join(projects, 'vite/Board.tsx'), 'utf8'));
  });

  test('in the dev server, a listener module that is edited twice leaves one handler', async () => {
    const { page, noise } = await kickTwice((await serve('vite', vite, ...address)).url);
    const file = join(projects, 'vite/commentator.ts');
    for (const edit of [1, 2]) {
      writeFileSync(file, readFileSync(file, 'utf8').replace(/comment \d/, `comment ${edit}`));
      await until(() => noise.filter((line) => line.includes('hot updated')).length === edit);
      // The watcher takes two writes in quick succession for one.
      await page.waitForTimeout(200);
    }
    await page.click('button');
    await shows(page, '#react', 'Ada 3 3');
    expect(noise.filter((line) => line.startsWith('comment'))).toEqual([
      'comment 0',
      'comment 0',
      'comment 2',
    ]);
  });
});

test('a page with no bundler loads one file', async () => {
  const page = await browser.newPage();
  const requested = [];
  await page.route('**/*', (route) => {
    const { pathname } = new URL(route.request().url());
    requested.push(pathname);
    return route.fulfill({
      path: join(projects, pathname === '/' ? 'common/page.html' : pathname),
    });
  });
  await page.goto('http://127.0.0.1/');
  await shows(page, 'body', 'kicked');
  expect(requested).toEqual(['/', '/node_modules/boo-messenger/dist/esm/boo-messenger.min.js']);
});
