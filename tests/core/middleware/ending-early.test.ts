// A send whose caller has gone, or whose messenger has, while middleware or handlers still work.
import {
  expectError,
  gate,
  GetScore,
  rejectionOf,
  setUp,
  setUpWatched,
  throwing,
  tick,
  Whistle,
} from '../../support/fixtures.js';

const hang = () => gate().promise;
const errorsIn = (reports) => reports.map(({ error }) => error);

function sendAndAbort(messenger, options) {
  const controller = new AbortController();
  const sending = messenger.sendAsync(new Whistle(), { ...options, signal: controller.signal });
  return tick().then(() => {
    controller.abort('why');
    return rejectionOf(sending).finally(tick);
  });
}

describe('after an abort, errors do not wait for a handler that hangs', () => {
  test.each([false, true])(
    'with serial %p, one that was held reaches middleware',
    async (serial) => {
      const { messenger, log } = setUp();
      messenger.use((_, next) => next().catch((error) => log.push(error)));
      messenger.on(Whistle, throwing('held'));
      messenger.on(Whistle, hang);
      expect([await sendAndAbort(messenger, { serial }), log]).toEqual(['why', ['held']]);
    },
  );

  test('under rethrow they go to onError, each once', async () => {
    const { messenger, errors } = setUpWatched();
    const late = gate();
    const failLate = () => late.promise;
    messenger.on(Whistle, throwing('held'));
    messenger.on(Whistle, failLate);
    messenger.on(Whistle, hang);
    await sendAndAbort(messenger, { rethrow: true });
    expect(errorsIn(errors)).toEqual(['held']);
    late.fail('late');
    await tick();
    expect([errorsIn(errors), errors[1].listener]).toEqual([['held', 'late'], failLate]);
  });

  test("nor does middleware's own, and what that handler throws later is not lost", async () => {
    const { messenger, errors } = setUpWatched();
    const late = gate();
    messenger.use((_, next) => {
      next();
      throw 'own';
    });
    messenger.respond(GetScore, () => late.promise);
    expectError(
      await rejectionOf(messenger.requestAsync(new GetScore(), { timeout: 1 })),
      'TIMEOUT',
    );
    await tick();
    expect(errorsIn(errors)).toEqual(['own']);
    late.fail('late');
    await tick();
    expect(errorsIn(errors)).toEqual(['own', 'late']);
  });

  test('outer middleware gets the reason in place of a reply that has not come', async () => {
    const { messenger, log } = setUp();
    messenger.use((_, next) => next().catch(({ code }) => log.push(code)));
    messenger.use(async (_, next) => void next());
    messenger.respond(GetScore, hang);
    await rejectionOf(messenger.requestAsync(new GetScore(), { timeout: 1 })).then(tick);
    expect(log).toEqual(['TIMEOUT']);
  });
});

describe('a retry that never gives up leaves timers running', () => {
  /** It does give up in the end, so that a fault fails the test and does not hang it. */
  function retrying(log) {
    return async (_, next) => {
      for (let tries = 0; tries < 10_000; tries++) {
        if (tries === 1) setTimeout(() => log.push('timer'));
        if (log.length > 0) return;
        try {
          await next();
        } catch {
          continue;
        }
      }
      log.push('starved');
    };
  }

  test.each(['use', 'intercept'])('in %s, after a timeout', async (wrap) => {
    const { messenger, log } = setUpWatched();
    const slow = gate();
    messenger[wrap](GetScore, retrying(log));
    messenger.respond(GetScore, () => slow.promise);
    expectError(
      await rejectionOf(messenger.requestAsync(new GetScore(), { timeout: 1 })),
      'TIMEOUT',
    );
    slow.fail('failed');
    await tick().then(tick);
    expect(log).toEqual(['timer']);
  });

  test('under sendAsync, after an abort', async () => {
    const { messenger, log } = setUp();
    const slow = gate();
    messenger.use(retrying(log));
    messenger.on(Whistle, () => slow.promise);
    await sendAndAbort(messenger);
    slow.open();
    await tick().then(tick);
    expect(log).toEqual(['timer']);
  });

  test('each of its tries still fails with the reason', async () => {
    const { messenger, log } = setUp();
    const [slow, ended] = [gate(), gate()];
    messenger.use(async (_, next) => {
      await slow.promise;
      for (let tries = 0; tries < 105; tries++) log.push(await rejectionOf((async () => next())()));
      ended.open();
    });
    const timeout = await rejectionOf(messenger.requestAsync(new GetScore(), { timeout: 1 }));
    slow.open();
    await ended.promise;
    expect(log).toEqual(Array(105).fill(timeout));
  });
});

describe('a messenger that is disposed before next is called', () => {
  test.each([
    ['use', 'requestAsync'],
    ['intercept', 'requestAsync'],
    ['intercept', 'request'],
  ])('behind %s, fails %s with DISPOSED', async (wrap, method) => {
    const { messenger } = setUp();
    messenger[wrap](GetScore, (_, next) => tick().then(next));
    messenger.respond(GetScore, async () => 3);
    const asking = messenger[method](new GetScore());
    messenger.dispose();
    expectError(await rejectionOf(asking), 'DISPOSED');
  });

  test('does so too if middleware itself disposed it', async () => {
    const { messenger } = setUp();
    messenger.use((_, next) => {
      messenger.dispose();
      return next();
    });
    expectError(await rejectionOf(messenger.requestAsync(new GetScore())), 'DISPOSED');
  });

  test('adds nothing to a timeout that came first', async () => {
    const { messenger, errors } = setUpWatched();
    const waiting = gate();
    messenger.use((_, next) => waiting.promise.then(next));
    await rejectionOf(messenger.requestAsync(new GetScore(), { timeout: 1 }));
    messenger.dispose();
    waiting.open();
    await tick();
    expect(errors).toEqual([]);
  });

  test('gives false to sendAsync, since nobody took the message', async () => {
    const { messenger, note } = setUp();
    messenger.use((_, next) => tick().then(next));
    messenger.on(Whistle, note('heard'));
    const sending = messenger.sendAsync(new Whistle());
    messenger.dispose();
    expect(await sending).toBe(false);
  });
});
