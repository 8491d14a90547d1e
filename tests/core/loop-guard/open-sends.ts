// Rule 9's limit on open sends. It runs in a process of its own, as `large-trees.ts` does.
import {
  BallInGoal,
  BallKicked,
  gate,
  GetScore,
  setUp,
  setUpWatched,
  tick,
  Whistle,
} from '../../support/fixtures.js';
import { awaitFirst, codesIn, Job, times } from '../../support/loops.js';

const LIMIT = 250_000;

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

  test('lets that many through, and no more', async () => {
    expect(await fanOut({ width: LIMIT + 2 })).toEqual([
      expect.stringMatching(`^More than ${LIMIT} nested sends .* through Job\\.`),
      LIMIT,
    ]);
  });

  test.each([
    ['rises with maxDepth', { maxDepth: LIMIT / 100 + 1 }],
    ['leaves the first four levels', { levels: 4 }],
    ['leaves sends that never waited', { awaits: false }],
  ])('%s', async (_, job) => {
    expect(await fanOut({ ...job, width: LIMIT + 1 })).toEqual([true, LIMIT + 1]);
  });

  test('does not count those that have settled', async () => {
    const { messenger } = setUp();
    const ask = new GetScore();
    let total = 0;
    messenger.use(Job, awaitFirst);
    messenger.respond(GetScore, () => 1);
    messenger.on(Job, ({ number }) => {
      if (number < 4) return messenger.sendAsync(new Job(number + 1));
      for (let i = 0; i < LIMIT + 1; i++) total += messenger.request(ask);
    });
    expect([await messenger.sendAsync(new Job(1)), total]).toEqual([true, LIMIT + 1]);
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
      for (let i = 0; i < LIMIT; i++) inner.sendAsync(leaf);
    });
    inner.on(Whistle, () => {});
    await sendOn(outer, new Job(1));
    waiting.open();
    await tick();
    expect([codesIn(errors), log]).toEqual([['MAX_DEPTH'], ['the outer messenger goes on']]);
  });

  /** Runs `work` inside the fourth of four nested sends, so that what it sends is counted. */
  function atFourthLevel(messenger, work) {
    messenger.use(Job, awaitFirst);
    messenger.on(Job, ({ number }) =>
      number < 4 ? messenger.sendAsync(new Job(number + 1)) : work(),
    );
    return messenger.sendAsync(new Job(1));
  }

  test('counts a send out once, though it was aborted before its handler ended', async () => {
    const { messenger, errors } = setUpWatched();
    const [leaf, controller] = [new Whistle(), new AbortController()];
    let heard = 0;
    messenger.on(Whistle, () => void heard++);
    messenger.on(BallKicked, tick);
    messenger.use(BallInGoal, (_, next) => tick().then(tick).then(next));
    messenger.on(BallInGoal, () => times(LIMIT, () => messenger.sendAsync(leaf)));
    await atFourthLevel(messenger, () => {
      messenger.sendAsync(new BallKicked(), { signal: controller.signal }).catch(() => {});
      controller.abort();
      return messenger.sendAsync(new BallInGoal());
    });
    // The BallInGoal is open too.
    expect([heard, codesIn(errors)]).toEqual([LIMIT - 1, ['MAX_DEPTH']]);
  });

  test('lets a send of the first levels through, while the cascade is full', async () => {
    const { messenger, errors, log, note } = setUpWatched();
    const [leaf, full, done] = [new Whistle(), gate(), gate()];
    messenger.on(Whistle, () => done.promise);
    messenger.use(BallKicked, (_, next) => full.promise.then(next));
    messenger.on(BallKicked, () => messenger.sendAsync(new BallInGoal()).then(done.open));
    messenger.on(BallInGoal, note('heard'));
    messenger.on(Job, ({ number }) => number === 1 && messenger.sendAsync(new BallKicked()));
    await atFourthLevel(messenger, () => {
      for (let i = 0; i < LIMIT; i++) messenger.sendAsync(leaf);
      full.open();
    });
    expect([log, errors]).toEqual([['heard'], []]);
  });

  test('holds again for the next loop that the same send leads to', async () => {
    const { messenger: outer, errors } = setUpWatched();
    const inner = outer.channel('inner');
    const leaf = new Whistle();
    let heard = 0;
    inner.on(Whistle, () => void heard++);
    inner.on(Job, ({ number }) => {
      if (number < 6) return inner.sendAsync(new Job(number + 1));
      for (let i = 0; i < LIMIT; i++) inner.sendAsync(leaf);
    });
    outer.on(BallKicked, async () => {});
    for (let loop = 0; loop < 2; loop++) outer.on(BallKicked, () => inner.sendAsync(new Job(1)));
    await outer.sendAsync(new BallKicked(), { serial: true });
    // The last three jobs of each loop are below the first four levels, and open too.
    expect([heard, codesIn(errors)]).toEqual([2 * (LIMIT - 3), ['MAX_DEPTH', 'MAX_DEPTH']]);
  });
});
