// The multiplayer example in Chromium: on one server, and on two that NATS joins.
import { launchChromium, shows } from '../support/browser.js';
import { joinMatch, shoot, startMatch } from '../support/multiplayer.js';
import { useNats } from '../support/nats.js';

const servers = [];
let browser, context;
beforeAll(async () => {
  browser = await launchChromium();
});
beforeEach(async () => {
  context = await browser.newContext();
});
afterEach(async () => {
  await context.close();
  await Promise.all(servers.splice(0).map((server) => server.stop()));
});
afterAll(() => browser?.close());
// After those, so that it outlives the servers.
const nats = useNats();

async function start(...args) {
  servers.push(await startMatch(...args));
  return { ...servers.at(-1), args };
}

const allShow = (tabs, selector, text) =>
  Promise.all(tabs.map(({ page }) => shows(page, selector, text)));

async function allSee(tabs, names) {
  const hasNames = (wanted) =>
    [...document.querySelectorAll('#players text')]
      .map((each) => each.textContent)
      .sort()
      .join() === wanted;
  await Promise.all(tabs.map(({ page }) => page.waitForFunction(hasNames, names.join())));
}

async function restart(server, itsTabs, meanwhile = async () => {}) {
  await server.stop();
  await allShow(itsTabs, '#connection', 'Reconnecting');
  await meanwhile();
  await start(...server.args, '--port', new URL(server.url).port);
  await allShow(itsTabs, '#connection', 'Live');
}

/** All that a tab may print is that its server was away. */
function expectQuiet(tabs) {
  const isExpected = (line) => /connection was lost|WebSocket connection to .* failed/.test(line);
  expect(tabs.flatMap(({ noise }) => noise).filter((line) => !isExpected(line))).toEqual([]);
}

// A name is anybody's text.
const NAMES = ['<b>Cy</b>', 'Ada', 'Bo'];

async function playAndJoinLate(first, second) {
  const [ada, bo] = [
    await joinMatch(context, first, 'Ada'),
    await joinMatch(context, second, 'Bo'),
  ];
  await shoot(ada.page, 'red');
  await allShow([ada, bo], '#score', '1 : 0');
  await shoot(bo.page, 'blue');
  await allShow([ada, bo], '#banner', 'Bo scores!');
  const cy = await joinMatch(context, second, NAMES[0]);
  // By the time that its player is drawn.
  expect(await cy.page.textContent('#score')).toBe('1 : 1');
  await allSee([ada, bo, cy], NAMES);
  return [ada, bo, cy];
}

async function expectNewMatch(tabs) {
  await allShow(tabs, '#score', '0 : 0');
  await allSee(tabs, NAMES);
  await shoot(tabs[2].page, 'blue');
  await allShow(tabs, '#score', '0 : 1');
}

test('two play, a third joins late, and after a restart all three agree again', async () => {
  const server = await start();
  const tabs = await playAndJoinLate(server, server);
  const elsewhere = await joinMatch(context, server, 'Di', 'Harbour');
  await allSee([elsewhere], ['Di']);
  expect(await elsewhere.page.textContent('#score')).toBe('0 : 0');
  await restart(server, tabs);
  await expectNewMatch(tabs);
  expectQuiet(tabs);
});

test('the same with clients on two servers, each of which restarts', async () => {
  const referee = await start('--nats', nats.server.address);
  const edge = await start('--nats', nats.server.address, '--edge');
  const tabs = await playAndJoinLate(referee, edge);
  const [ada, ...onEdge] = tabs;
  await restart(edge, onEdge, async () => {
    await shoot(ada.page, 'red');
    await allShow([ada], '#score', '2 : 1');
  });
  await allShow(tabs, '#score', '2 : 1');
  await restart(referee, [ada]);
  await expectNewMatch(tabs);
  expectQuiet(tabs);
});
