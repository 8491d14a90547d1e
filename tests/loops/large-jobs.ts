// Rule 9 with hundreds of thousands of sends. tests/package/large-cascades.test.ts runs these in a
// process of their own, since under Jest every test file that has run makes each promise larger.
import { Messenger } from 'boo-messenger';
import {
  BallInGoal,
  BallKicked,
  gate,
  GetScore,
  setUp,
  setUpWatched,
  tick,
  Whistle,
} from '../support/fixtures.js';
import { awaitFirst, codesIn, Job, times } from '../support/loops.js';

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

describe('the limit on open sends', () => {
  /** Sends one job inside another, and at the last level many at once. Gives how many were heard. */
  async function fanOut({ levels = 5, width, maxDepth, awaits = true }) {
    const { messenger } = setUp({ maxDepth });
    const leaf = new Whistle();
    let heard = 0;
    messenger.on(Whistle, () => void heard++);
    if (awaits) messenger.use(Job, awaitFirst);
    messenger.on(Job, ({ number }) => {
      if (number < levels - 1) return messenger.sendAsync(new Job(number + 1));
      for (let i = 0; i < width; i++) messenger.sendAsync(leaf);
    });
    const outcome = await messenger.sendAsync(new Job(1)).catch(({ message }) => message);
    return [outcome, heard];
  }

  test('lets 250,000 through, and no more', async () => {
    expect(await fanOut({ width: 250_002 })).toEqual([
      expect.stringMatching(/^More than 250000 nested sends .* through Job\./),
      250_000,
    ]);
  });

  test.each([
    ['rises with maxDepth', { maxDepth: 2501 }],
    ['leaves the first four levels', { levels: 4 }],
    ['leaves sends that never waited', { awaits: false }],
  ])('%s', async (_, job) => {
    expect(await fanOut({ ...job, width: 250_001 })).toEqual([true, 250_001]);
  });

  test('does not count those that have settled', async () => {
    const { messenger } = setUp();
    const ask = new GetScore();
    let total = 0;
    messenger.use(Job, awaitFirst);
    messenger.respond(GetScore, () => 1);
    messenger.on(Job, ({ number }) => {
      if (number < 4) return messenger.sendAsync(new Job(number + 1));
      for (let i = 0; i < 250_001; i++) total += messenger.request(ask);
    });
    expect([await messenger.sendAsync(new Job(1)), total]).toEqual([true, 250_001]);
  });

  test('stops every branch of the loop, but not the messenger that led to it', async () => {
    const { messenger: outer, errors, log, note } = setUpWatched();
    const inner = outer.channel('inner');
    const [leaf, waiting] = [new Whistle(), gate()];
    const sendOn = (messenger, message) => messenger.sendAsync(message, { serial: true });
    outer.on(Job, async () => {});
    outer.on(Job, ({ number }) => sendOn(number < 6 ? outer : inner, new Job(number + 1)));
    outer.on(Job, ({ number }) => number === 6 && sendOn(inner, new BallInGoal()));
    // A branch that began beside the loop, and that waits.
    outer.on(Job, ({ number }) => void (number === 6 && sendOn(inner, new BallKicked())), {
      priority: 1,
    });
    inner.on(BallKicked, () => waiting.promise);
    inner.on(BallKicked, note('the branch goes on'));
    inner.on(BallInGoal, note('the outer messenger goes on'));
    inner.on(Job, ({ number }) => {
      if (number < 15) return sendOn(inner, new Job(number + 1));
      for (let i = 0; i < 250_000; i++) inner.sendAsync(leaf);
    });
    inner.on(Whistle, () => {});
    await sendOn(outer, new Job(1));
    waiting.open();
    await tick();
    expect([codesIn(errors), log]).toEqual([['MAX_DEPTH'], ['the outer messenger goes on']]);
  });
});
