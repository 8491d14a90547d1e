// Rule 9 across messengers and awaits. Loops that could hang a process are in tests/package/.
import { Messenger } from 'boo-messenger';
import {
  BallInGoal,
  BallKicked,
  classNamed,
  expectError,
  expectRefusal,
  gate,
  GetScore,
  rejectionOf,
  setUp,
  setUpWatched,
  throwing,
  thrownBy,
  tick,
  Whistle,
} from '../../support/fixtures.js';
import { awaitFirst, codesIn, limited, times } from '../../support/loops.js';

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

const recurse = () => recurse() + 1;

const ARGUMENTS_OF_90_KB = new Array(11_000).fill(0);

function hasRoom() {
  try {
    Reflect.apply(Function.prototype, undefined, ARGUMENTS_OF_90_KB);
    return true;
  } catch {
    return false;
  }
}

/** Runs the action with little of the stack left, as deep in a long cascade. */
function nearEndOfStack(action) {
  // No tail call, which some engines would run in the same frame.
  if (hasRoom()) nearEndOfStack(action);
  else action();
}

describe('an overflow in a handler', () => {
  function overflowAt(depth, run = (send) => send()) {
    const { messenger, log, note } = setUp();
    let level = 0;
    messenger.on(Whistle, () => (++level < depth ? messenger.send(new Whistle()) : recurse()));
    messenger.on(Whistle, note('second'));
    return { error: thrownBy(() => run(() => messenger.send(new Whistle()))), log };
  }

  test.each([7, 8, 100])('is its own error, %i sends deep', (depth) => {
    const { error, log } = overflowAt(depth);
    expect([error.name, log.length]).toEqual(['RangeError', depth]);
  });

  test.each(['send', 'sendAsync'])(
    'is its own error at the end of a chain of eight classes, under %s',
    async (method) => {
      const { messenger, errors, log, note } = setUpWatched();
      const chain = times(8, (index) => classNamed(`Step${index}Done`));
      const spreadTooMany = () => Math.max(...new Array(5_000_000).fill(1));
      chain.forEach((type, index) => {
        const Next = chain[index + 1];
        messenger.on(type, Next ? () => void messenger[method](new Next()) : spreadTooMany);
        messenger.on(type, note(index));
      });
      await messenger[method](new chain[0]());
      expect(errors.map(({ error }) => error.name)).toEqual(['RangeError']);
      expect(log).toEqual([7, 6, 5, 4, 3, 2, 1, 0]);
    },
  );

  test('stops a loop whose handlers each need much of the stack for a moment', () => {
    const { messenger, errors } = setUpWatched({ maxDepth: 1e9 });
    const argumentsOf200KB = new Array(25_000).fill(0);
    const workAndSend = limited(() => {
      Reflect.apply(Function.prototype, undefined, argumentsOf200KB);
      messenger.send(new Whistle());
    }, 60_000);
    messenger.on(Whistle, workAndSend);
    messenger.on(Whistle, workAndSend);
    messenger.send(new Whistle());
    expect(codesIn(errors)).toEqual(['MAX_DEPTH']);
  });

  test('is its own error in a shallow cascade, however little stack is left', () => {
    const { error, log } = overflowAt(7, nearEndOfStack);
    expect([error.name, log.length]).toEqual(['RangeError', 7]);
  });

  test('stops a deep cascade that has no stack left, and is the cause', () => {
    const { error, log } = overflowAt(8, nearEndOfStack);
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

describe('when the stack runs out', () => {
  test.each([
    ['catch', (send) => () => swallow(send)],
    ['are async', (send) => async () => send()],
  ])('a ring is one error, though its handlers %s', async (_, wrap) => {
    const { messenger, errors } = setUpWatched({ maxDepth: 1e9 });
    for (const key of [0, 1, 2, 0, 1, 2]) {
      const send = limited(() => messenger.channel((key + 1) % 3).send(new Whistle()));
      messenger.channel(key).on(Whistle, wrap(send));
    }
    messenger.channel(0).send(new Whistle());
    await tick();
    expect(codesIn(errors)).toEqual(['MAX_DEPTH']);
    expect(errors[0].error.cause).toBe(undefined);
  });

  function swallow(action) {
    try {
      return action();
    } catch {
      return undefined;
    }
  }

  /** Nine messengers, each of which passes a request on to the next. The last one overflows. */
  function overflowingChain(method) {
    const { messenger, errors, log, note } = setUpWatched();
    for (let key = 0; key < 9; key++) {
      const passOn = key < 8 ? () => messenger.channel(key + 1)[method](new GetScore()) : recurse;
      const channel = messenger.channel(key);
      channel.on(GetScore, passOn);
      channel.on(GetScore, note(key));
      channel.respond(GetScore, passOn);
    }
    const start = () => nearEndOfStack(() => messenger.channel(0)[method](new GetScore()));
    return { start, errors, log };
  }

  test('every nested messenger stops, though none has come round', () => {
    const { start, errors, log } = overflowingChain('send');
    start();
    expect([codesIn(errors), log]).toEqual([['MAX_DEPTH'], [0]]);
    expectError(errors[0].error, 'MAX_DEPTH', 'through GetScore.');
  });

  test("a responder's overflow is the cause of the one error", () => {
    const error = thrownBy(overflowingChain('request').start);
    expect([error.code, error.cause.name]).toEqual(['MAX_DEPTH', 'RangeError']);
  });

  test.each([
    [undefined],
    [{ message: { toString: () => 'Maximum call stack size' } }],
    [new Error('No Maximum call stack size')],
  ])('%p, thrown deep in a cascade, is no overflow', (thrown) => {
    const { messenger } = setUp();
    let level = 0;
    messenger.on(Whistle, () =>
      ++level < 10 ? messenger.send(new Whistle()) : throwing(thrown)(),
    );
    expect(thrownBy(() => messenger.send(new Whistle()))).toBe(thrown);
  });
});

test('a messenger that a loop only started from goes on with its handlers', () => {
  const { messenger, errors, log, note } = setUpWatched({ maxDepth: 3 });
  const [middle, looping] = [messenger.channel('middle'), messenger.channel('looping')];
  messenger.on(Whistle, () => middle.send(new Whistle()));
  middle.on(Whistle, () => looping.send(new Whistle()));
  middle.on(Whistle, note('middle'));
  looping.on(Whistle, () => looping.send(new Whistle()));
  messenger.send(new Whistle());
  expect([codesIn(errors), log]).toEqual([['MAX_DEPTH'], ['middle']]);
});

test.each(['send', 'retain', 'sendAsync'])(
  'a %s that is too deep says false, and runs no middleware',
  async (method) => {
    const { messenger, log, note } = setUpWatched({ maxDepth: 1 });
    const results = [];
    if (method !== 'send') messenger.use(BallKicked, note('middleware'));
    messenger.on(Whistle, () => {
      results.push(messenger[method](new BallKicked()), messenger[method](new BallKicked()));
    });
    messenger.send(new Whistle());
    expect([await Promise.all(results), log]).toEqual([[false, false], []]);
  },
);

test("inside a loop a request throws MAX_DEPTH, and a responder's own error still comes out", () => {
  const { messenger, log } = setUp({ maxDepth: 1 });
  messenger.respond(GetScore, throwing('own'));
  messenger.respond(GetScore, () => {
    const error = thrownBy(() => messenger.requestAll(new GetScore()));
    log.push(error.code);
    throw error;
  });
  const { errors } = thrownBy(() => messenger.requestAll(new GetScore()));
  expect([errors.map((error) => error.code ?? error), log]).toEqual([
    ['own', 'MAX_DEPTH'],
    ['MAX_DEPTH'],
  ]);
});

test('a branch that was waiting when the loop was stopped starts nothing more', async () => {
  const { messenger, log, note } = setUp({ maxDepth: 4 });
  const waiting = gate();
  messenger.use(GetScore, (_, next) => waiting.promise.then(next));
  messenger.respond(GetScore, note('responder'));
  messenger.on(BallKicked, () => waiting.promise);
  messenger.on(BallKicked, note('handler'));
  messenger.on(BallInGoal, () => messenger.sendAsync(new BallInGoal()));
  messenger.on(Whistle, () => messenger.sendAsync(new BallKicked(), { serial: true }));
  messenger.on(Whistle, () => messenger.requestAsync(new GetScore()));
  messenger.on(Whistle, () => messenger.sendAsync(new BallInGoal()));
  const failure = rejectionOf(messenger.sendAsync(new Whistle()));
  waiting.open();
  expect([(await failure).code, log]).toEqual(['MAX_DEPTH', []]);
});

test('a send that has settled does not count for one that it caused', async () => {
  const { messenger, errors, log, note } = setUpWatched({ maxDepth: 2 });
  const waiting = gate();
  let caused;
  messenger.use(BallKicked, (_, next) => waiting.promise.then(next));
  messenger.on(Whistle, () => {
    caused = messenger.sendAsync(new BallKicked());
  });
  messenger.on(BallKicked, () => messenger.sendAsync(new BallInGoal()));
  messenger.on(BallInGoal, note('goal'));
  await messenger.sendAsync(new Whistle());
  waiting.open();
  await caused;
  expect([errors, log]).toEqual([[], ['goal']]);
});
