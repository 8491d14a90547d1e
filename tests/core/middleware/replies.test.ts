// What a responder returns is not always an ordinary promise.
import { GetScore, setUp } from '../../support/fixtures.js';

/** As a query builder is: it does its work at each `then`. */
function lazyQuery(log) {
  return { then: (resolve, reject) => Promise.resolve(log.push('query')).then(resolve, reject) };
}

class Cancellable extends Promise {
  cancel() {}
}

describe.each(['request', 'requestAsync'])('under %s, a lazy thenable runs once', (method) => {
  test.each([
    ['passes it on', (_, next) => next()],
    ['awaits it', async (_, next) => void (await next())],
    ['does not await it', async (_, next) => void next()],
    ['looks at it in passing', (_, next) => void next().then(() => {})],
    [
      'awaits it twice',
      async (_, next) => {
        const reply = next();
        await Promise.all([reply, reply]);
      },
    ],
  ])('where middleware %s', async (_, middleware) => {
    const { messenger, log } = setUp();
    messenger.use(middleware);
    messenger.use(middleware);
    messenger.respond(GetScore, () => lazyQuery(log));
    expect([await messenger[method](new GetScore()), log]).toEqual([1, ['query']]);
  });
});

test('a lazy thenable that is only passed on reaches the caller before it has run', () => {
  const { messenger, log } = setUp();
  const query = lazyQuery(log);
  messenger.use((_, next) => next());
  messenger.intercept(GetScore, (_, next) => next());
  messenger.respond(GetScore, () => query);
  expect([messenger.request(new GetScore()) === query, log]).toEqual([true, []]);
});

describe.each([
  ['a plain promise', () => Promise.resolve(3)],
  ['a promise with a cancel method', () => Object.assign(Promise.resolve(3), { cancel() {} })],
  ['a subclass of Promise', () => Cancellable.resolve(3)],
])('%s', (_, make) => {
  test('stays the same through an interceptor that passes it on, or has cached it', () => {
    const { messenger } = setUp();
    const reply = make();
    let cached;
    messenger.use((_, next) => void next().then(() => {}));
    messenger.intercept(GetScore, (_, next) => (cached ??= next()));
    messenger.respond(GetScore, () => reply);
    expect(messenger.request(new GetScore())).toBe(reply);
    expect(messenger.request(new GetScore())).toBe(reply);
  });

  test('keeps its methods for an interceptor that asks after an await', async () => {
    const { messenger, log } = setUp();
    const reply = make();
    messenger.intercept(GetScore, async (_, next) => {
      await null;
      const given = next();
      log.push(given.cancel);
      return given;
    });
    messenger.respond(GetScore, () => reply);
    expect([await messenger.request(new GetScore()), log]).toEqual([3, [reply.cancel]]);
  });
});
