// The docs' Angular files, in a project that is configured as `ng new` does it.
import { flushConsole, launchChromium, openTab, shows } from '../support/browser.js';
import { copyMatch, expectMinifiedMatchIn } from '../support/match.js';
import { addMessage, projectFrom } from '../support/templates.js';
import { serveVite } from '../support/vite.js';
import { until } from '../support/wire.js';

let browser;
let project;
beforeAll(async () => {
  project = projectFrom('angular', ['Angular']);
  addMessage(project, 'src/app/messages.ts', 'PenaltyTaken', 'BallKicked');
  copyMatch(project, 'src/match');
  // The docs' listener, made to tell of each call, since one that is destroyed shows nothing.
  const log = 'console.log(`board: ${player}`);\n    this.kickers.update';
  project.edit('src/app/scoreboard.ts', 'this.kickers.update', log);
  browser = await launchChromium();
});
afterAll(() => Promise.all([project?.stop(), browser?.close()]));

const press = (page, name) => page.getByRole('button', { name }).click();
const warningsIn = (lines) => lines.filter((line) => line.includes('MessengerError'));

/** What the handlers print for one penalty, in any order. */
async function takePenalty(tab) {
  expect(warningsIn(await flushConsole(tab))).toEqual([]);
  await press(tab.page, 'Penalty');
  return (await flushConsole(tab)).sort();
}

describe('the production build', () => {
  let server;
  beforeAll(async () => {
    project.run('build');
    // Angular brings Vite along. Only a page from a real local server may open a local socket.
    server = await serveVite(project, 'preview', '--outDir', 'dist/app/browser');
  });
  afterAll(() => project.stop());

  async function open() {
    const tab = await openTab(browser, server.url);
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

  test('a minified referee hears, and talks to an end that is not minified', async () => {
    const printed = await expectMinifiedMatchIn(await open());
    expect(printed.sort()).toEqual(['board: Ada', 'heard: Ada, calm']);
  });

  test('a class that is not listed is not heard, and warnings name the fix', async () => {
    const tab = await open();
    await flushConsole(tab);
    await press(tab.page, 'Whistle');
    expect(await flushConsole(tab)).toEqual([
      expect.stringMatching(/MessengerError.*onMsgWhistleBlown is named after no class/),
      expect.stringContaining('List it in defineMessages'),
    ]);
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

test('in ng serve, each handler runs once after an edit to a template, a class, a listener or the list', async () => {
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

  addMessage(project, 'src/app/messages.ts', 'PenaltyRetaken', 'PenaltyTaken');
  const method = "onMsgPenaltyRetaken() { console.log('heard: a retake'); }";
  project.edit('src/app/commentator.ts', 'onMsgPenaltyTaken', `${method}\n  onMsgPenaltyTaken`);
  const app = project.read('src/app/app.ts').replaceAll('PenaltyTaken', 'PenaltyRetaken');
  project.write({ 'src/app/app.ts': app.replace("signal('Ada')", "signal('Cy')") });
  await shows(page, 'app-scoreboard', 'Kickers: Cy!');
  expect(await takePenalty(tab)).toEqual([
    'board: Alan!',
    'heard: Alan!, bored',
    'heard: a retake',
  ]);
});
