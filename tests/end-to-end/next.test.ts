// The docs' Next.js files, in a project that is configured as `create-next-app` does it.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { flushConsole, launchChromium, openTab, shows } from '../support/browser.js';
import { copyMatch, expectMinifiedMatch, expectMinifiedMatchIn } from '../support/match.js';
import { HEARD, kickWithoutList, NAME_LOST } from '../support/match.js';
import { addMessage, projectFrom } from '../support/templates.js';
import { until } from '../support/wire.js';

let browser;
let project;
beforeAll(async () => {
  project = projectFrom('next', ['Next.js']);
  copyMatch(project);
  const kick = project.read('match/kick.ts').replace('./messages', './messages/ball');
  project.write({ 'match/kick-by-module.ts': kick });
  browser = await launchChromium();
});
afterAll(() => Promise.all([project?.stop(), browser?.close()]));

function serve(command, variables) {
  const args = ['node_modules/next/dist/bin/next', command, '-H', '127.0.0.1', '-p', '0'];
  // Warnings go to stderr, which the test does not read.
  const toStdout = '--import=data:text/javascript,console.warn=console.log';
  // Node 20 has a WebSocket only behind this flag.
  const NODE_OPTIONS = `${toStdout} --experimental-websocket`;
  return project.serve(args, { NODE_OPTIONS, ...variables });
}

const post = (server, path, body) => fetch(server.url + path, { method: 'POST', body });
const press = (page, name) => page.getByRole('button', { name }).click();
const audited = (server) => server.output().match(/(Saved|Stored|Pinned): .*/g) ?? [];

/** What the server's listener prints for a route and an action. */
async function saveOnServer(server, page) {
  const start = audited(server).length;
  const lines = () => audited(server).slice(start);
  const hears = (title) => until(() => lines().some((line) => line.includes(title)));
  await post(server, 'save', 'route');
  await hears('route');
  await press(page, 'Publish');
  await hears('action');
  // A repeat of either would come before this one.
  await post(server, 'save', 'last');
  await hears('last');
  return lines().filter((line) => !line.includes('last'));
}

/** What the client component's handlers print for one send, in any order. */
async function saveInBrowser(tab) {
  await press(tab.page, 'Draft');
  const printed = await flushConsole(tab);
  return printed.filter((line) => /^heard|MessengerError/.test(line)).sort();
}

const eachHandler = (title) =>
  ['decorator', 'name', 'useMessage'].map((way) => `heard by ${way}: ${title}`);

describe('the production build', () => {
  let server;
  beforeAll(async () => {
    project.run('build');
    server = await serve('start');
  });
  afterAll(() => project.stop());

  test('a client component and a server component use the same classes', async () => {
    const tab = await openTab(browser, server.url);
    expect([tab.response.status(), await tab.page.textContent('#server')]).toEqual([200, 'server']);
    expect(await saveInBrowser(tab)).toEqual(eachHandler('draft'));
    await shows(tab.page, '#latest', 'draft');
  });

  test('the listener from instrumentation.ts hears a route and an action, with no warning', async () => {
    const { page } = await openTab(browser, server.url);
    expect(await saveOnServer(server, page)).toEqual(['Saved: route', 'Saved: action']);
    expect(server.output()).not.toContain('MessengerError');
  });

  test('in a page, a minified referee hears, and talks to an end that is not minified', async () => {
    expect(await expectMinifiedMatchIn(await openTab(browser, `${server.url}match`))).toEqual([]);
  });

  test('in a route, it does the same', async () => {
    await expectMinifiedMatch(async (url) => (await post(server, 'match/server', url)).json());
    // A warning would come before this line.
    await post(server, 'save', 'full time');
    await until(() => audited(server).includes('Saved: full time'));
    expect(server.output()).not.toContain('MessengerError');
  });

  test("a page has the names only if it imports the list's module", async () => {
    const kickIn = async (path) => kickWithoutList(await openTab(browser, server.url + path));
    expect([await kickIn('by-index'), await kickIn('by-module')]).toEqual([HEARD, NAME_LOST]);
  });

  test('a send that misses the bridge is warned of', async () => {
    await post(server, 'stray');
    await until(() => server.output().includes('A second copy of boo-messenger has listeners'));
  });
});

describe('next dev', () => {
  // It asks the registry for its newest version, and has no setting to stop that.
  const registry = createServer((_request, response) => response.writeHead(404).end());
  beforeAll(() => once(registry.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => registry.close());

  test('each handler runs once after an edit to a class, a listener or the list', async () => {
    const server = await serve('dev', {
      npm_config_registry: `http://127.0.0.1:${registry.address().port}/`,
    });
    const tab = await openTab(browser, server.url);
    const { page } = tab;
    expect(await saveInBrowser(tab)).toEqual(eachHandler('draft'));
    expect(await saveOnServer(server, page)).toEqual(['Saved: route', 'Saved: action']);

    /** Next.js does not say when an edit has reached the server. */
    async function untilServerPrints(line) {
      for (let tries = 0; !audited(server).includes(line); tries++) {
        if (tries === 100) throw new Error(`Never printed "${line}":\n${server.output()}`);
        await post(server, 'save', 'probe');
        await page.waitForTimeout(200);
      }
    }

    project.edit('messages.ts', 'super();', 'super();\n    this.title += "!";');
    await untilServerPrints('Saved: probe!');
    await shows(page, '#example', 'example!');
    await shows(page, '#server', 'server!');
    expect(await saveInBrowser(tab)).toEqual(eachHandler('draft!'));
    expect(await saveOnServer(server, page)).toEqual(['Saved: route!', 'Saved: action!']);

    project.edit('audit.ts', 'Saved: ', 'Stored: ');
    await untilServerPrints('Stored: probe!');
    expect(await saveOnServer(server, page)).toEqual(['Stored: route!', 'Stored: action!']);

    project.edit('app/echo.ts', 'this.hear(title)', 'this.hear(title.toUpperCase())');
    await shows(page, '#example', 'EXAMPLE!');
    await shows(page, '#server', 'SERVER!');
    expect(await saveInBrowser(tab)).toEqual(
      eachHandler('draft!').with(0, 'heard by decorator: DRAFT!'),
    );

    addMessage(project, 'messages.ts', 'Pinned', 'Saved');
    const method = 'onMsgPinned({ title }: Saved) { console.log(`Pinned: ${title}`); }';
    project.edit('audit.ts', 'onMsgSaved', `${method}\n  onMsgSaved`);
    project.edit('app/save/route.ts', '{ Saved }', '{ Pinned as Saved }');
    await untilServerPrints('Pinned: probe!');
    expect(await saveOnServer(server, page)).toEqual(['Pinned: route!', 'Stored: action!']);
    expect(server.output()).not.toContain('MessengerError');
  });
});
