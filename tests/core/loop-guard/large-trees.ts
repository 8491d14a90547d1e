// Rule 9 with tens of thousands of sends. tests/package/large-cascades.test.ts runs these in a
// process of their own, since under Jest every test file that has run makes each promise larger.
import { Messenger } from 'boo-messenger';
import { setUp, Whistle } from '../../support/fixtures.js';
import { awaitFirst, Job, times } from '../../support/loops.js';

test('a serial sendAsync reaches every channel of a tree, 8 wide and 5 deep', async () => {
  let heard = 0;
  function grow(channel, depth) {
    const children = depth === 0 ? [] : times(8, (key) => grow(channel.channel(key), depth - 1));
    channel.on(Whistle, async () => heard++);
    channel.on(Whistle, (message) =>
      Promise.all(children.map((child) => child.sendAsync(message, { serial: true }))),
    );
    return channel;
  }
  const root = grow(new Messenger(), 5);
  expect([await root.sendAsync(new Whistle(), { serial: true }), heard]).toEqual([true, 37_449]);
});

test.each([
  [8, 5, 37_449],
  [2, 14, 32_767],
])('a fan-out %i wide and %i deep finishes under awaiting middleware', async (wide, deep, all) => {
  const { messenger } = setUp();
  let heard = 0;
  messenger.use(awaitFirst);
  messenger.on(Job, ({ number }) => {
    heard++;
    if (number < deep)
      return Promise.all(times(wide, () => messenger.sendAsync(new Job(number + 1))));
  });
  expect([await messenger.sendAsync(new Job(0)), heard]).toEqual([true, all]);
});
