// Rule 9: what ends by itself is left alone.
import { Messenger } from 'boo-messenger';
import { isReleased } from '../../support/collector.js';
import { gate, GetScore, setUp, setUpWatched, tick, Whistle } from '../../support/fixtures.js';
import { awaitFirst, codesIn, Job, times } from '../../support/loops.js';

test('each job may send the next, while middleware is still busy with those before', async () => {
  const { messenger, log } = setUp();
  const logging = gate();
  messenger.use(async (message, next) => {
    await awaitFirst(message, next);
    await logging.promise;
  });
  messenger.on(Job, ({ number }) => {
    log.push(number);
    if (number < 1000) messenger.sendAsync(new Job(number + 1));
  });
  const first = messenger.sendAsync(new Job(1));
  await tick();
  logging.open();
  expect([await first, log.length]).toEqual([true, 1000]);
});

test.each([
  ['use', 'requestAsync'],
  ['intercept', 'requestAsync'],
  ['intercept', 'request'],
])('behind a %s that awaits, %s may recurse 1,000 deep', async (wrap, method) => {
  const { messenger } = setUp();
  let left = 1000;
  messenger[wrap](GetScore, (_, next) => Promise.resolve().then(next));
  messenger.respond(GetScore, async () =>
    --left === 0 ? 1 : 1 + (await messenger[method](new GetScore())),
  );
  expect(await messenger[method](new GetScore())).toBe(1000);
});

test('a maxDepth that is set counts the sends of its own messenger only', async () => {
  const { messenger, errors, log } = setUpWatched({ maxDepth: 2 });
  const send = (number) => messenger.channel(number % 5).sendAsync(new Job(number));
  for (const channel of times(5, (key) => messenger.channel(key))) {
    channel.use(awaitFirst);
    channel.on(Job, ({ number }) => log.push(number) && send(number + 1));
  }
  await send(0);
  expect([log.length, codesIn(errors)]).toEqual([10, ['MAX_DEPTH']]);
});

test('a maxDepth that is set counts a send that waits, beyond one that has settled', async () => {
  const { messenger, errors, log } = setUpWatched({ maxDepth: 2 });
  messenger.use((_, next) => tick().then(next));
  const ended = gate();
  messenger.on(Job, ({ number }) => {
    log.push(number);
    const sending = messenger.sendAsync(new Job(number + 1));
    if (number === 0) return ended.promise;
    return sending.then(ended.open);
  });
  await messenger.sendAsync(new Job(0));
  expect([log, codesIn(errors)]).toEqual([[0, 1], ['MAX_DEPTH']]);
});

test('a job that is waiting keeps nothing of the messenger that sent the one before', async () => {
  const { messenger } = setUp();
  const waiting = gate();
  let last;
  messenger.use(awaitFirst);
  messenger.on(Job, ({ number }) => {
    if (number === 5) return waiting.promise;
    last = messenger.sendAsync(new Job(number + 1));
  });
  function startFromAnother() {
    const onError = () => {};
    const first = new Messenger({ onError });
    first.on(Whistle, () => void messenger.sendAsync(new Job(1)));
    first.sendAsync(new Whistle());
    return onError;
  }
  expect(await isReleased(startFromAnother)).toBe(true);
  waiting.open();
  expect(await last).toBe(true);
});
