// Rule 9 across messengers and awaits. Loops that could hang a process are in tests/process.test.ts.
import { Messenger } from 'boo-messenger';
import {
  BallKicked,
  expectError,
  expectRefusal,
  GetScore,
  rejectionOf,
  setUp,
  setUpWatched,
  throwing,
  thrownBy,
  tick,
  Whistle,
} from '../support/fixtures.js';

const codesIn = (reports) => reports.map(({ error }) => error.code ?? error);

async function awaitFirst(_, next) {
  await null;
  await next();
}

/** A handler that stops by itself after this many calls, so that a broken guard fails and does not hang. */
function limited(handler, calls = 100_000) {
  const counted = (...args) => (++counted.calls <= calls ? handler(...args) : undefined);
  counted.calls = 0;
  return counted;
}

test('a loop through two messengers is one error, and a bystander goes on hearing', () => {
  const { messenger, errors } = setUpWatched({ maxDepth: 5 });
  const [a, b, bystander] = ['a', 'b', 'c'].map((key) => messenger.channel(key));
  const results = [];
  bystander.on(Whistle, () => {});
  for (const from of [a, b]) {
    from.on(
      Whistle,
      limited(() => {
        for (const to of from === a ? [b, a] : [a, b]) to.send(new Whistle());
        results.push(bystander.send(new Whistle()));
      }),
    );
  }
  a.send(new Whistle());
  expect([codesIn(errors), results]).toEqual([['MAX_DEPTH'], Array(10).fill(true)]);
  b.send(new Whistle());
  expect(codesIn(errors)).toEqual(['MAX_DEPTH', 'MAX_DEPTH']);
});

test("a loop's error is an ordinary one for the messenger whose handler started it", () => {
  const { messenger, errors, log, note } = setUpWatched();
  const looping = new Messenger({ maxDepth: 3 });
  looping.on(Whistle, () => looping.send(new Whistle()));
  messenger.on(BallKicked, () => looping.send(new Whistle()));
  messenger.on(BallKicked, note('next handler'));
  messenger.send(new BallKicked());
  expect([codesIn(errors), log]).toEqual([['MAX_DEPTH'], ['next handler']]);
});

test.each(['send', 'request'])('a loop of %s that outruns the stack is one error', (method) => {
  const { messenger, errors } = setUpWatched({ maxDepth: 1e9, onError: undefined });
  const again = limited(() => messenger[method](new GetScore()));
  messenger.on(GetScore, again);
  messenger.on(GetScore, again);
  messenger.respond(GetScore, again);
  expectRefusal(() => messenger[method](new GetScore()), 'MAX_DEPTH', 'stack ran out', 'GetScore');
  expect([errors, messenger.send(new Whistle())]).toEqual([[], false]);
});

describe('an overflow in a handler', () => {
  const recurse = () => recurse() + 1;

  function overflowAt(depth) {
    const { messenger, log, note } = setUp();
    let level = 0;
    messenger.on(Whistle, () => (++level < depth ? messenger.send(new Whistle()) : recurse()));
    messenger.on(Whistle, note('second'));
    return { error: thrownBy(() => messenger.send(new Whistle())), log };
  }

  test('is its own error in a shallow cascade', () => {
    const { error, log } = overflowAt(7);
    expect([error.name, log.length]).toEqual(['RangeError', 7]);
  });

  test('stops a deep one, and is the cause', () => {
    const { error, log } = overflowAt(8);
    expect([error.code, error.cause.name, log]).toEqual(['MAX_DEPTH', 'RangeError', []]);
  });
});

test('a deep cascade that fits on the stack is left alone, errors and all', () => {
  const { messenger } = setUp();
  let level = 0;
  const error = new RangeError('Out of range');
  messenger.on(Whistle, () => (++level < 100 ? messenger.send(new Whistle()) : throwing(error)()));
  expect(thrownBy(() => messenger.send(new Whistle()))).toBe(error);
});

describe('where the library awaits between the levels', () => {
  test('under serial it is one error, at the outermost send', async () => {
    const { messenger } = setUp({ maxDepth: 10 });
    const again = limited(() => messenger.sendAsync(new Whistle(), { serial: true }));
    messenger.on(Whistle, async () => {});
    messenger.on(Whistle, again);
    messenger.on(Whistle, again);
    expectError(await rejectionOf(again()), 'MAX_DEPTH', 'more than 10 deep', 'Whistle');
    expect(again.calls).toBe(11);
  });

  test('with middleware it goes to onError once, and the messenger works afterwards', async () => {
    const { messenger, errors } = setUpWatched({ maxDepth: 6 });
    const again = limited(() => messenger.sendAsync(new Whistle()));
    messenger.use(awaitFirst);
    messenger.on(Whistle, again);
    messenger.on(Whistle, again);
    messenger.on(BallKicked, () => {});
    expect(await again()).toBe(true);
    expect([codesIn(errors), again.calls < 100]).toEqual([['MAX_DEPTH'], true]);
    expect(await messenger.sendAsync(new BallKicked())).toBe(true);
  });

  test('a loop that branches is stopped by its breadth', async () => {
    const { messenger } = setUp();
    const again = limited(() => messenger.sendAsync(new Whistle()));
    messenger.use(awaitFirst);
    messenger.on(Whistle, again);
    messenger.on(Whistle, again);
    expectError(await rejectionOf(again()), 'MAX_DEPTH', 'More than 20000', 'Whistle');
  });

  test('a wide job that is no loop is not', async () => {
    const { messenger } = setUp();
    messenger.use(awaitFirst);
    messenger.on(BallKicked, () => {});
    messenger.on(Whistle, () =>
      Promise.all(Array.from({ length: 21_000 }, () => messenger.sendAsync(new BallKicked()))),
    );
    expect(await messenger.sendAsync(new Whistle())).toBe(true);
  });

  test.each([
    ['use', {}],
    ['use', { timeout: 60_000 }],
    ['intercept', {}],
  ])('through %s, requestAsync with %j rejects once', async (method, options) => {
    const { messenger, errors } = setUpWatched({ maxDepth: 10 });
    const again = limited(() => messenger.requestAsync(new GetScore(), options));
    messenger[method](GetScore, (_, next) => Promise.resolve().then(next));
    messenger.respond(GetScore, again);
    expectError(await rejectionOf(again()), 'MAX_DEPTH', 'GetScore');
    await tick();
    expect([errors, again.calls]).toEqual([[], 11]);
  });

  test('a plain request that loops through a retry rejects once', async () => {
    const { messenger, errors } = setUpWatched({ maxDepth: 10 });
    const again = limited(() => messenger.request(new GetScore()));
    const tried = new Set();
    messenger.use((_, next) => next().then(next));
    messenger.respond(GetScore, async (request) =>
      tried.has(request) ? again() : tried.add(request),
    );
    expectError(await rejectionOf(again()), 'MAX_DEPTH');
    await tick();
    expect([errors, again.calls]).toEqual([[], 11]);
  });

  test('sends that have settled do not count', async () => {
    const { messenger, errors } = setUpWatched({ maxDepth: 3 });
    const again = limited(() => void messenger.sendAsync(new Whistle()), 10);
    messenger.use((_, next) => tick().then(next));
    messenger.on(Whistle, again);
    again();
    while (again.calls <= 10 && errors.length === 0) await tick();
    expect(errors).toEqual([]);
  });

  test('an onError that starts the loop again is not called again', async () => {
    let restarted;
    const again = limited(() => messenger.sendAsync(new Whistle()));
    const { messenger, log } = setUp({
      maxDepth: 5,
      onError() {
        log.push('onError');
        restarted = rejectionOf(again());
      },
    });
    messenger.use(awaitFirst);
    messenger.on(Whistle, again);
    await again();
    expect([(await restarted).code, log]).toEqual(['MAX_DEPTH', ['onError']]);
  });
});

test('a loop of async responders is one error, thrown to the caller', async () => {
  const { messenger, errors } = setUpWatched({ maxDepth: 10 });
  messenger.respond(GetScore, async () => messenger.request(new GetScore()));
  expectRefusal(() => messenger.request(new GetScore()), 'MAX_DEPTH');
  await tick();
  expect(errors).toEqual([]);
});

test('a handler on another messenger that asks during a loop adds no second error', async () => {
  const { messenger, errors } = setUpWatched({ maxDepth: 1 });
  const bystander = new Messenger();
  bystander.on(Whistle, async () => messenger.request(new GetScore()));
  messenger.on(Whistle, () => {
    messenger.send(new Whistle());
    bystander.send(new Whistle());
  });
  messenger.send(new Whistle());
  await tick();
  expect(codesIn(errors)).toEqual(['MAX_DEPTH']);
});

test("a responder's own error in a loop is not lost", async () => {
  const { messenger, errors } = setUpWatched({ maxDepth: 1 });
  messenger.respond(GetScore, async () => {
    messenger.send(new Whistle());
    throw 'own';
  });
  expectRefusal(() => messenger.request(new GetScore()), 'MAX_DEPTH');
  await tick();
  expect(codesIn(errors)).toEqual(['own']);
});

test('a loop that a late next starts is reported there', async () => {
  const { messenger, errors } = setUpWatched({ maxDepth: 4 });
  messenger.use(BallKicked, (_, next) => tick().then(next));
  messenger.on(
    [BallKicked, Whistle],
    limited(() => messenger.send(new Whistle())),
  );
  messenger.send(new BallKicked());
  await tick().then(tick);
  expect(codesIn(errors)).toEqual(['MAX_DEPTH']);
});
