// Middleware that calls `next` more than once, or does not wait for it.
import { isReleased } from '../../support/collector.js';
import {
  gate,
  GetScore,
  rejectionOf,
  setUp,
  setUpWatched,
  throwing,
  tick,
  Whistle,
} from '../../support/fixtures.js';

test('a retry keeps none of the errors that it has caught', async () => {
  const { messenger } = setUp();
  const secondTry = gate();
  const errors = [];
  let tries = 0;
  messenger.respond(GetScore, () =>
    ++tries === 1 ? Promise.reject(errors.pop()) : secondTry.promise,
  );
  messenger.use(async (_, next) => {
    await null;
    await next().catch(() => {});
    await next();
  });
  let asking;
  const ask = () => {
    const error = { reason: 'busy' };
    errors.push(error);
    asking = messenger.requestAsync(new GetScore());
    return error;
  };
  expect(await isReleased(ask)).toBe(true);
  secondTry.open(7);
  expect(await asking).toBe(7);
});

test('a request has its first reply, if a second try throws and is caught', () => {
  const { messenger } = setUp();
  messenger.respond(GetScore, () => 7, { once: true });
  messenger.use((_, next) => {
    next();
    expect(next).toThrow('no responder');
  });
  expect(messenger.request(new GetScore())).toBe(7);
});

test('a request that throws at once can be tried again, for a promise', async () => {
  const { messenger } = setUp();
  const respond = jest
    .fn()
    .mockImplementationOnce(throwing(new Error('busy')))
    .mockResolvedValue(7);
  messenger.respond(GetScore, respond);
  messenger.use((_, next) => {
    expect(next).toThrow('busy');
    return next();
  });
  expect(await messenger.request(new GetScore())).toBe(7);
});

test("an inner middleware's error reaches the caller, though the outer did not wait for it", async () => {
  const { messenger, errors } = setUpWatched();
  const refusal = new Error('refused');
  messenger.use(async (_, next) => void next());
  messenger.use(async () => Promise.reject(refusal));
  expect([await rejectionOf(messenger.sendAsync(new Whistle())), errors]).toEqual([refusal, []]);
});

test('middleware that gives up after an abort is not blamed for dropping the request', async () => {
  const { messenger, errors } = setUpWatched();
  const controller = new AbortController();
  messenger.use(tick);
  const asking = messenger.requestAsync(new GetScore(), { signal: controller.signal });
  controller.abort('gone');
  expect(await rejectionOf(asking)).toBe('gone');
  await tick();
  await tick();
  expect(errors).toEqual([]);
});

test('after an abort, the first 100 calls of next throw at once', async () => {
  const { messenger } = setUp();
  const controller = new AbortController();
  let thrown = 0;
  messenger.use((_, next) => {
    controller.abort('gone');
    for (;;) {
      try {
        return next();
      } catch {
        thrown++;
      }
    }
  });
  const asking = messenger.requestAsync(new GetScore(), { signal: controller.signal });
  expect([await rejectionOf(asking), thrown]).toEqual(['gone', 100]);
});

test('the replies of a requestAll that is asked again too late are treated as handlers', async () => {
  const { messenger, errors } = setUpWatched();
  const late = gate();
  const replies = [Promise.resolve(7), late.promise];
  let askAgain;
  messenger.respond(GetScore, () => replies.shift());
  messenger.use((_, next) => (askAgain = next)());
  expect(await Promise.all(messenger.requestAll(new GetScore()))).toEqual([7]);
  askAgain();
  late.fail('late');
  await tick();
  expect(errors.map(({ error }) => error)).toEqual(['late']);
});

test('a handler that rejects with nothing after an abort is reported as that', async () => {
  const { messenger, errors } = setUpWatched();
  const [controller, working] = [new AbortController(), gate()];
  messenger.on(Whistle, () => working.promise);
  const sending = messenger.sendAsync(new Whistle(), { signal: controller.signal });
  controller.abort();
  await rejectionOf(sending);
  working.fail(undefined);
  await tick();
  expect(errors.map(({ error }) => error)).toEqual([undefined]);
});
