import { defineMessages, RequestMessage } from 'boo-messenger';
import { classNamed, expectError } from '../support/fixtures.js';
import { closePorts, flushPorts, pair } from '../support/ports.js';

afterEach(closePorts);

/** One build of an application's classes. `rename` is its minifier. */
function build(rename = (name) => name) {
  const BallMessage = classNamed(rename('BallMessage'));
  const Goal = classNamed(rename('Goal'), BallMessage);
  return { BallMessage, Goal, GetScore: classNamed(rename('GetScore'), RequestMessage) };
}
const minify = (name) => `${name[1]}${name.length}`;

test('a minified end with a list talks to a plain end with none', async () => {
  const [small, plain] = [build(minify), build()];
  const [page, server] = pair(
    { types: defineMessages(small), asks: small.GetScore, retained: small.Goal },
    { types: Object.values(plain), answers: plain.GetScore, retained: plain.Goal },
  );
  server.messenger.respond(plain.GetScore, () => 3);
  page.messenger.send(new small.Goal());
  server.messenger.retain(new plain.Goal());
  expect(await page.messenger.requestAsync(new small.GetScore())).toBe(3);
  await flushPorts();
  expect(server.heard).toStrictEqual([new plain.Goal(), new plain.Goal()]);
  expect(page.messenger.latest(small.BallMessage)).toStrictEqual(new small.Goal());
  expect([page.warnings, page.errors, server.errors]).toEqual([[], [], []]);
});

test('a link that opened before defineMessages goes by the new names afterwards', async () => {
  const [small, plain] = [build(minify), build()];
  const [page, server] = pair({ types: small.Goal }, { types: plain.Goal });
  page.messenger.send(new small.Goal());
  await flushPorts();
  expect(server.heard).toEqual([]);

  defineMessages(small);
  page.messenger.send(new small.Goal());
  server.messenger.send(new plain.Goal());
  await flushPorts();
  expect([page.heard.length, server.heard.length]).toEqual([3, 2]);
});

test.each([
  ['development', undefined],
  ['production', minify],
])('in %s, a base class that the list lacks gets one warning', (_, rename) => {
  const { BallMessage, Goal } = build(rename);
  const mixin = classNamed('', BallMessage);
  const [page] = pair({ types: defineMessages({ Goal, Out: classNamed('Out', mixin) }) });
  expect(page.warnings).toHaveLength(1);
  expectError(page.warnings[0], 'LOST_NAME', `its base class ${BallMessage.name} is not`);
});
