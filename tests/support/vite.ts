// Runs a project's Vite, and checks what its hot reload leaves listening.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { launchChromium, openTab } from './browser.js';
import { until } from './wire.js';

export const VITE = 'node_modules/vite/bin/vite.js';

/** The dev server, or with 'preview' the build. */
export const serveVite = (project, ...args) =>
  project.serve([VITE, ...args, '--host', '127.0.0.1', '--port', '0']);

/** Gives a function that opens a server's page, in a tab that is closed after the test. */
export function useChromium() {
  let browser;
  beforeAll(async () => (browser = await launchChromium()));
  afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
  afterAll(() => browser?.close());
  return (server, path = '') => openTab(browser, server.url + path);
}

/** What a tab has printed, but for the greetings of development tools. */
export const printed = ({ noise }) =>
  noise.filter((line) => !/^\[vite\] (connect|hot updated)|React DevTools|🍍/.test(line));

/**
 * Edits each listener's file and then the message class. After each edit, a click on the button has
 * to run the newest code of every handler, once. `handlers` are pairs of a file and an expression
 * that one of its handlers evaluates. It gives the tab, and the files whose edit reloaded the page.
 */
export async function editWhileRunning(project, handlers, open) {
  const report = (name) => `globalThis.heard?.push('${name}')`;
  const versions = handlers.map(([file, code]) => {
    const name = `${file}: ${code.replace(/\W+/g, ' ')}`;
    project.edit(file, code, `void [${report(`old ${name}`)}, ${code}]`);
    return { file, name, age: 'old' };
  });
  project.edit('src/messages.ts', 'super();', `super(); ${report('old message')};`);
  versions.push({ file: 'src/messages.ts', name: 'message', age: 'old' });

  const tab = await open();
  const settles = () => clickUntil(tab, versions.map(({ age, name }) => `${age} ${name}`).sort());
  await settles();
  const reloadedBy = [];
  for (const file of new Set(versions.map((each) => each.file))) {
    await until(() => isConnected(tab));
    await tab.page.evaluate(() => (window.isSameLoad = true));
    project.write({ [file]: project.read(file).replaceAll("push('old ", "push('new ") });
    for (const version of versions) if (version.file === file) version.age = 'new';
    await settles();
    if (!(await tab.page.evaluate(() => window.isSameLoad))) reloadedBy.push(file);
  }
  return { tab, reloadedBy };
}

/** An edit is lost on a page that has loaded but has no socket yet. */
export const isConnected = ({ noise }) =>
  noise.findLast((line) => line.startsWith('[vite] connect')) === '[vite] connected.';

/** An update lands in steps, so it clicks until the result is right. A fault lasts, and is shown. */
async function clickUntil({ page }, expected) {
  const click = () =>
    page.evaluate(() => {
      window.heard = [];
      document.querySelector('button')?.click();
      return window.heard.sort();
    });
  const deadline = Date.now() + 60_000;
  // A click fails while the page reloads.
  while (Date.now() < deadline && !isDeepStrictEqual(await click().catch(String), expected))
    await sleep(50);
  expect(await click()).toEqual(expected);
}
