import { getEventListeners } from 'node:events';
import { RequestMessage } from 'boo-messenger';
import { bridge, portTransport } from 'boo-messenger/bridge';
import {
  expectError,
  expectRefusal,
  gate,
  GetHomeScore,
  GetScore,
  rejectionOf,
  setUp,
  setUpWatched,
  throwing,
  tick,
  Whistle,
} from '../support/fixtures.js';

describe('requestAsync', () => {
  test('gives the reply of a plain or an async responder, after middleware that awaits', async () => {
    const { messenger } = setUp();
    messenger.respond(GetScore, () => 3);
    messenger.respond(GetHomeScore, async () => 2);
    const askBoth = () =>
      Promise.all([GetScore, GetHomeScore].map((Type) => messenger.requestAsync(new Type())));
    expect(await askBoth()).toEqual([3, 2]);
    messenger.use((_, next) => tick().then(next));
    expect(await askBoth()).toEqual([3, 2]);
  });

  test('rejects where request would throw, but throws misuse', async () => {
    const { messenger, errors } = setUpWatched();
    expectError(await rejectionOf(messenger.requestAsync(new GetScore())), 'NO_RESPONDER');
    messenger.respond(GetScore, throwing('bad'));
    expect([await rejectionOf(messenger.requestAsync(new GetScore())), errors]).toEqual([
      'bad',
      [],
    ]);
    expectRefusal(() => messenger.requestAsync(new Whistle()), 'NOT_A_REQUEST');
    expectRefusal(
      () => messenger.requestAsync(new GetScore(), { timeout: -1 }),
      'BAD_OPTION',
      'requestAsync',
    );
  });

  test('times out, and a failure after that goes to onError', async () => {
    const { messenger, errors } = setUpWatched();
    const slow = gate();
    messenger.respond(GetScore, () => slow.promise);
    const error = await rejectionOf(messenger.requestAsync(new GetScore(), { timeout: 1 }));
    expectError(error, 'TIMEOUT', 'GetScore', '1 ms');
    slow.fail('late');
    await tick();
    expect(errors.map((each) => each.error)).toEqual(['late']);
  });

  test('a reply in time leaves nothing on the signal', async () => {
    const { messenger } = setUp();
    const { signal } = new AbortController();
    messenger.respond(GetScore, () => tick().then(() => 3));
    for (const timeout of [60_000, Infinity]) {
      expect(await messenger.requestAsync(new GetScore(), { signal, timeout })).toBe(3);
    }
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  test.each(['use', 'intercept'])('after an abort, the next of %s asks nobody', async (method) => {
    const { messenger, log, note, errors } = setUpWatched();
    const controller = new AbortController();
    messenger[method](GetScore, (_, next) => tick().then(next));
    messenger.respond(GetScore, note('responder'));
    const asking = messenger.requestAsync(new GetScore(), { signal: controller.signal });
    controller.abort('why');
    expect(await rejectionOf(asking)).toBe('why');
    expect(
      await rejectionOf(messenger.requestAsync(new GetScore(), { signal: controller.signal })),
    ).toBe('why');
    await tick().then(tick);
    expect([log, errors]).toEqual([[], []]);
  });

  test('a signal that has no reason gives an AbortError', async () => {
    const { messenger } = setUp();
    const signal = { aborted: true, addEventListener() {}, removeEventListener() {} };
    const error = await rejectionOf(messenger.requestAsync(new GetScore(), { signal }));
    expect([error.name, error.message]).toEqual(['AbortError', 'The operation was aborted.']);
    expect(await rejectionOf(messenger.sendAsync(new Whistle(), { signal }))).toBe(error);
  });
});

test('a promise that requestAll cannot hand over, because another responder threw, is reported', async () => {
  const { messenger, errors } = setUpWatched();
  messenger.respond(GetScore, () => Promise.reject('late'));
  const [reply] = messenger.requestAll(new GetScore());
  expect([await rejectionOf(reply), errors]).toEqual(['late', []]);
  messenger.respond(GetScore, throwing('bad'));
  expect(() => messenger.requestAll(new GetScore())).toThrow('bad');
  await tick();
  expect(errors.map(({ error }) => error)).toEqual(['late']);
});

describe('intercept', () => {
  test.each(['request', 'requestAsync'])(
    'under %s it is inside middleware, oldest outermost, and gives the reply',
    async (method) => {
      const { messenger, log } = setUp();
      messenger.intercept(GetScore, (_, next) => next() * 10);
      messenger.intercept(RequestMessage, (_, next) => next() + 1);
      messenger.intercept(GetHomeScore, () => 'another family');
      messenger.intercept(GetScore, () => 'paused').pause();
      messenger.intercept(GetScore, () => 'aborted', { signal: AbortSignal.abort() });
      messenger.use(async (_, next) => log.push(await next()));
      messenger.respond(GetScore, () => 3);
      expect([await messenger[method](new GetScore()), log]).toEqual([40, [40]]);
    },
  );

  test('it may answer with no responder, or fall back when there is none', () => {
    const { messenger } = setUp();
    const message = new GetHomeScore();
    messenger.intercept(GetScore, (_, next) => {
      try {
        return next();
      } catch (error) {
        return error.code;
      }
    });
    messenger.intercept(GetHomeScore, (request) => request);
    expect(messenger.request(message)).toBe(message);
    expect(messenger.request(new GetScore())).toBe('NO_RESPONDER');
  });

  test.each(['request', 'requestAsync'])('under %s it may retry after an await', async (method) => {
    const { messenger } = setUp();
    const outcomes = [async () => 3, () => Promise.reject('bad')];
    messenger.intercept(GetScore, (_, next) => next().catch(() => tick().then(next)));
    messenger.respond(GetScore, () => outcomes.pop()());
    expect(await messenger[method](new GetScore())).toBe(3);
    outcomes.push(
      () => Promise.reject('second'),
      () => Promise.reject('first'),
    );
    expect(await rejectionOf(messenger[method](new GetScore()))).toBe('second');
  });

  test('under requestAll it is around each responder', () => {
    const { messenger } = setUp();
    messenger.intercept(GetScore, (_, next) => next() * 10);
    expect(messenger.requestAll(new GetHomeScore())).toEqual([]);
    messenger.respond(GetScore, () => 3);
    messenger.respond(GetHomeScore, () => 2);
    expect(messenger.requestAll(new GetHomeScore())).toEqual([20, 30]);
  });

  test('asking a spent responder again is an error, not an undefined reply', () => {
    const { messenger } = setUp();
    messenger.intercept(GetScore, (_, next) => next() + next());
    messenger.respond(GetScore, () => 3, { once: true });
    expectRefusal(() => messenger.requestAll(new GetScore()), 'NO_RESPONDER');
  });

  test('it does not see sends, ends with its messenger, and refuses bad arguments', () => {
    const { messenger, log, note } = setUp();
    const handle = messenger.intercept(GetScore, note('interceptor'));
    messenger.send(new GetScore());
    expectRefusal(() => messenger.intercept(Whistle, () => 3), 'NOT_A_REQUEST');
    expectRefusal(() => messenger.intercept(GetScore, 3), 'BAD_ARGUMENT');
    expectRefusal(
      () => messenger.intercept(GetScore, () => 3, { once: true }),
      'BAD_OPTION',
      'intercept',
    );
    messenger.dispose();
    expect([log, handle.closed]).toEqual([[], true]);
    expectRefusal(() => messenger.intercept(GetScore, () => 3), 'DISPOSED');
  });
});

test.each(['send', 'sendAsync', 'retain'])(
  '%s of a request that only a responder takes warns once',
  async (method) => {
    const { messenger, warnings } = setUpWatched();
    messenger.respond(GetScore, () => 3).unsubscribe();
    messenger.on(GetScore, () => {}, { filter: () => false });
    await messenger[method](new GetScore());
    expect(warnings).toEqual([]);
    messenger.respond(GetScore, () => 3);
    expect([
      await messenger[method](new GetScore()),
      await messenger[method](new GetScore()),
    ]).toEqual([false, false]);
    expect(warnings).toHaveLength(1);
    expectError(warnings[0], 'REQUEST_SENT', 'GetScore', 'Use request');
  },
);

test('of the ways to ask, only requestAsync goes beyond a messenger that has a bridge', async () => {
  const [asker, answerer] = [setUp().messenger, setUp().messenger];
  const { port1, port2 } = new MessageChannel();
  const links = [
    bridge(asker, portTransport(port1), { types: GetScore, asks: GetScore }),
    bridge(answerer, portTransport(port2), { types: GetScore, answers: GetScore }),
  ];
  answerer.respond(GetScore, () => 7);
  try {
    expectRefusal(() => asker.request(new GetScore()), 'NO_RESPONDER');
    expect(await asker.requestAsync(new GetScore())).toBe(7);
  } finally {
    await Promise.all(links.map((link) => link.close()));
    port1.close();
  }
});
