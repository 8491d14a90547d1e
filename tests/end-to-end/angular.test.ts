// The docs' Angular files, in a project that is configured as `ng new` does it.
import { join } from 'node:path';
import { launchChromium, openTab, shows } from '../support/browser.js';
import { projectFrom } from '../support/templates.js';
import { until } from '../support/wire.js';

let browser;
let project;
beforeAll(async () => {
  project = projectFrom('angular', ['Angular']);
  // The docs' listener, made to tell of each call, since one that is destroyed shows nothing.
  const log = 'console.log(`board: ${player}`);\n    this.kickers.update';
  project.edit('src/app/scoreboard.ts', 'this.kickers.update', log);
  browser = await launchChromium();
});
afterAll(() => Promise.all([project?.stop(), browser?.close()]));

const press = (page, name) => page.getByRole('button', { name }).click();

/** What the handlers print for one penalty, in any order. */
async function takePenalty({ page, noise }) {
  noise.length = 0;
  await press(page, 'Penalty');
  // The page's lines arrive in order, so none of the send's can come after this one.
  await page.evaluate(() => console.log('end'));
  await until(() => noise.includes('end'));
  return noise.filter((line) => /^(heard|board)/.test(line)).sort();
}

describe('the production build', () => {
  let context;
  beforeAll(async () => {
    project.run('build');
    context = await browser.newContext();
    await context.route('**/*', (route) => {
      const file = new URL(route.request().url()).pathname.slice(1) || 'index.html';
      return route.fulfill({ path: join(project.folder, 'dist/app/browser', file) });
    });
  });

  async function open() {
    const tab = await openTab(context, 'http://127.0.0.1/');
    await shows(tab.page, 'app-scoreboard', 'Kicks: Ada');
    return tab;
  }

  test('onMsgX and @handles hear a class and its subclass', async () => {
    const tab = await open();
    expect(await takePenalty(tab)).toEqual([
      'board: Alan',
      'heard: Alan, calm',
      'heard: a penalty',
    ]);
    await shows(tab.page, 'app-scoreboard', 'Kicks: Ada, Alan');
  });

  test('a class with no messageName is not heard, and a warning names the fix', async () => {
    const { page, noise } = await open();
    await press(page, 'Whistle');
    await until(() => noise.some((line) => line.includes('messageName')));
    expect(noise).not.toContain('heard: a whistle');
  });

  test('a component that is destroyed stops hearing', async () => {
    const tab = await open();
    await press(tab.page, 'Toggle');
    await tab.page.waitForSelector('app-scoreboard', { state: 'detached' });
    expect(await takePenalty(tab)).toEqual(['heard: Alan, calm', 'heard: a penalty']);
  });

  test("an effect sends again for its own signal, and not for a handler's", async () => {
    const { page, noise } = await open();
    await press(page, 'Excite');
    await shows(page, '#mood', 'wild');
    await press(page, 'Pass');
    await until(() => noise.includes('heard: Grace, wild'));
    expect(noise.filter((line) => line.startsWith('heard'))).toEqual([
      'heard: Ada, calm',
      'heard: Grace, wild',
    ]);
  });
});

test('in ng serve, each handler runs once after an edit to a template, a class or a listener', async () => {
  const ng = 'node_modules/@angular/cli/bin/ng.js';
  const server = await project.serve([ng, 'serve', '--host', '127.0.0.1', '--port', '0']);
  const tab = await openTab(browser, server.url);
  const { page } = tab;
  await shows(page, 'app-scoreboard', 'Kicks: Ada');

  project.edit('src/app/scoreboard.ts', 'Kicks:', 'Kickers:');
  await page.getByText('Kickers:').waitFor();
  expect(await takePenalty(tab)).toEqual(['board: Alan', 'heard: Alan, calm', 'heard: a penalty']);

  project.edit('src/app/messages.ts', 'super();', 'super();\n    this.player += "!";');
  await shows(page, 'app-scoreboard', 'Kickers: Ada!');
  expect(await takePenalty(tab)).toEqual([
    'board: Alan!',
    'heard: Alan!, calm',
    'heard: a penalty',
  ]);

  project.edit('src/app/commentator.ts', "'calm'", "'bored'");
  await shows(page, '#mood', 'bored');
  expect(await takePenalty(tab)).toEqual([
    'board: Alan!',
    'heard: Alan!, bored',
    'heard: a penalty',
  ]);
});
