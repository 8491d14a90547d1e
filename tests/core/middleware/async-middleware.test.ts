import { getEventListeners } from 'node:events';
import { UnhandledMessage } from 'boo-messenger';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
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

const rejecting = (error) => () => tick().then(throwing(error));
const errorsIn = (reports) => reports.map(({ error }) => error);

async function passOn(_, next) {
  await next();
}

async function passOnLater(_, next) {
  await tick();
  next();
}

async function retryOnce(_, next) {
  try {
    await next();
  } catch {
    await next();
  }
}

/** A responder that rejects the first time. */
function flaky() {
  let calls = 0;
  return async () => (++calls === 1 ? throwing('first')() : calls);
}

describe.each(['request', 'requestAsync'])('under %s, with an async responder', (method) => {
  test("the caller alone gets the responder's error", async () => {
    const { messenger, errors } = setUpWatched();
    messenger.use(passOn);
    messenger.respond(GetScore, rejecting('bad'));
    expect(await rejectionOf(messenger[method](new GetScore()))).toBe('bad');
    await tick();
    expect(errors).toEqual([]);
  });

  test('a retry that succeeds gives the reply', async () => {
    const { messenger, errors } = setUpWatched();
    messenger.use(retryOnce);
    messenger.respond(GetScore, flaky());
    expect([await messenger[method](new GetScore()), errors]).toEqual([2, []]);
  });

  test('the caller waits for the middleware, which cannot replace the reply', async () => {
    const { messenger, log } = setUp();
    messenger.use(async (_, next) => {
      log.push(await next());
      await tick();
      log.push('ended');
      return 'ignored';
    });
    messenger.respond(GetScore, async () => 3);
    expect([await messenger[method](new GetScore()), log]).toEqual([3, [3, 'ended']]);
  });

  test('middleware that catches the error has no reply to give', async () => {
    const { messenger, log, errors } = setUpWatched();
    messenger.use((_, next) => next().catch((error) => log.push(error)));
    messenger.respond(GetScore, rejecting('bad'));
    expect(await rejectionOf(messenger[method](new GetScore()))).toBe('bad');
    expect([log, errors]).toEqual([['bad'], []]);
  });

  test("the middleware's own rejection wins", async () => {
    const { messenger, errors } = setUpWatched();
    messenger.use((_, next) => next().catch(throwing('translated')));
    messenger.respond(GetScore, rejecting('bad'));
    expect([await rejectionOf(messenger[method](new GetScore())), errors]).toEqual([
      'translated',
      [],
    ]);
  });

  test('the failure of a next that nobody looked at goes to onError', async () => {
    const { messenger, errors } = setUpWatched();
    const askTwice = (_, next) => {
      next();
      return next();
    };
    messenger.use(askTwice);
    messenger.respond(GetScore, flaky());
    const message = new GetScore();
    expect(await messenger[method](message)).toBe(2);
    await tick();
    expect(errors).toEqual([{ error: 'first', message, listener: askTwice }]);
  });

  test('without onError it comes with what the middleware threw', async () => {
    const { messenger } = setUp();
    messenger.use((_, next) => {
      next();
      throw 'own';
    });
    messenger.respond(GetScore, rejecting('bad'));
    expect((await rejectionOf(messenger[method](new GetScore()))).errors).toEqual(['own', 'bad']);
  });

  test('what next gives is a whole promise', async () => {
    const { messenger, log, note } = setUp();
    messenger.use((_, next) => {
      const result = next();
      log.push(result instanceof Promise);
      return Promise.all([result.finally(note('finally'))]).then((all) => log.push(all));
    });
    messenger.respond(GetScore, async () => 3);
    expect([await messenger[method](new GetScore()), log]).toEqual([3, [true, 'finally', [3]]]);
  });
});

describe('under request', () => {
  test("middleware that only passes on leaves the caller the responder's own promise", () => {
    const { messenger } = setUp();
    const reply = Promise.resolve(3);
    messenger.use((_, next) => next());
    messenger.use((_, next) => {
      next();
    });
    messenger.respond(GetScore, () => reply);
    expect(messenger.request(new GetScore())).toBe(reply);
  });

  test("a value comes at once, and the middleware's later rejection is as a handler's", async () => {
    const { messenger, errors } = setUpWatched();
    const middleware = async (_, next) => {
      await next();
      throw 'late';
    };
    messenger.use(middleware);
    messenger.respond(GetScore, () => 3);
    const message = new GetScore();
    expect(messenger.request(message)).toBe(3);
    await tick();
    expect(errors).toEqual([{ error: 'late', message, listener: middleware }]);
  });

  test.each(['request', 'requestAll'])('%s throws at once, and only once', async (method) => {
    const { messenger, errors } = setUpWatched();
    messenger.use(passOn);
    messenger.use(passOn);
    messenger.respond(GetScore, throwing('bad'));
    expect(thrownBy(() => messenger[method](new GetScore()))).toBe('bad');
    await tick();
    expect(errors).toEqual([]);
  });

  test('another error that the middleware makes of it is reported', async () => {
    const { messenger, errors } = setUpWatched();
    messenger.use((_, next) => passOn(_, next).catch(throwing('translated')));
    messenger.respond(GetScore, throwing('bad'));
    expect(thrownBy(() => messenger.request(new GetScore()))).toBe('bad');
    await tick();
    expect(errorsIn(errors)).toEqual(['translated']);
  });

  test('a request that was dropped does not run later', async () => {
    const { messenger, log, note, errors } = setUpWatched();
    messenger.use(passOn);
    messenger.use(passOnLater);
    messenger.respond(GetScore, note('responder'));
    expectRefusal(() => messenger.request(new GetScore()), 'REQUEST_DROPPED', 'requestAsync');
    await tick().then(tick);
    expect([log, errors]).toEqual([[], []]);
  });

  test('nor does one whose middleware threw first', () => {
    const { messenger, log, note } = setUp();
    let lateNext;
    messenger.use((_, next) => {
      lateNext = next;
      throw 'refused';
    });
    messenger.respond(GetScore, note('responder'));
    expect(thrownBy(() => messenger.request(new GetScore()))).toBe('refused');
    expect([lateNext(), log]).toEqual([undefined, []]);
  });

  test.each(['throws', 'returns'])(
    'middleware that asked and then %s may ask again later',
    (ending) => {
      const { messenger } = setUp();
      let lateNext;
      messenger.use((_, next) => {
        lateNext = next;
        next();
        if (ending === 'throws') throw 'own';
      });
      messenger.respond(GetScore, () => 3);
      const ask = () => messenger.request(new GetScore());
      expect(ending === 'throws' ? thrownBy(ask) : ask()).toBe(ending === 'throws' ? 'own' : 3);

      expect(lateNext()).toBe(3);
      messenger.dispose();
      expectRefusal(lateNext, 'NO_RESPONDER');
    },
  );

  test('a swallowed error is the cause of the drop, and a retry may still answer', () => {
    const { messenger } = setUp();
    let tries = 1;
    messenger.use((_, next) => {
      for (let i = 0; i < tries; i++) {
        try {
          return next();
        } catch {
          continue;
        }
      }
    });
    const failures = ['second', 'first'];
    messenger.respond(GetScore, () => (failures.length ? throwing(failures.pop())() : 3));
    const error = thrownBy(() => messenger.request(new GetScore()));
    expect([error.code, error.cause]).toEqual(['REQUEST_DROPPED', 'first']);
    tries = 2;
    expect(messenger.request(new GetScore())).toBe(3);
  });
});

describe('under sendAsync', () => {
  test('the caller waits for a next that the middleware did not await, and gets its error', async () => {
    const { messenger } = setUp();
    messenger.use(passOnLater);
    messenger.on(Whistle, rejecting('slow'));
    messenger.on(BallKicked, throwing('at once'));
    messenger.on(BallInGoal, tick);
    expect(await rejectionOf(messenger.sendAsync(new Whistle()))).toBe('slow');
    expect(await rejectionOf(messenger.sendAsync(new BallKicked()))).toBe('at once');
    expect(await messenger.sendAsync(new BallInGoal())).toBe(true);
  });

  test('an error is not lost on middleware that was busy with something else', async () => {
    const { messenger } = setUp();
    messenger.use(async (_, next) => {
      next();
      await tick();
    });
    messenger.on(Whistle, throwing('bad'));
    expect(await rejectionOf(messenger.sendAsync(new Whistle()))).toBe('bad');
  });

  test('nor on middleware that had stopped waiting', async () => {
    const { messenger } = setUp();
    messenger.use((_, next) => Promise.race([next(), Promise.resolve()]));
    messenger.on(Whistle, rejecting('bad'));
    expect(await rejectionOf(messenger.sendAsync(new Whistle()))).toBe('bad');
  });

  test('a retry that succeeds resolves', async () => {
    const { messenger } = setUp();
    messenger.use(retryOnce);
    messenger.on(Whistle, flaky());
    expect(await messenger.sendAsync(new Whistle())).toBe(true);
  });

  test('a message that was dropped is not delivered later', async () => {
    const { messenger, log, note } = setUp();
    let lateNext;
    messenger.use((_, next) => {
      lateNext = next;
    });
    messenger.on(Whistle, note('handler'));
    expect(await messenger.sendAsync(new Whistle())).toBe(false);
    expect([await lateNext(), log]).toEqual([false, []]);
  });

  test('one that was delivered may be delivered again later', async () => {
    const { messenger, log, note } = setUp();
    let lateNext;
    messenger.use(async (_, next) => {
      lateNext = next;
      await next();
    });
    messenger.on(Whistle, note('handler'));
    await messenger.sendAsync(new Whistle());
    expect([await lateNext(), log]).toEqual([true, ['handler', 'handler']]);
  });

  test('after an abort while middleware awaits, nothing more starts', async () => {
    const { messenger, log, note, errors } = setUpWatched();
    const controller = new AbortController();
    messenger.use(passOnLater);
    messenger.use(note('inner'));
    messenger.on(UnhandledMessage, note('unhandled'));
    const sending = messenger.sendAsync(new Whistle(), { signal: controller.signal });
    controller.abort('why');
    expect(await rejectionOf(sending)).toBe('why');
    await tick().then(tick);
    expect([log, errors]).toEqual([[], []]);
  });

  test('after an abort, next gives false to a send, and the reason to a request', async () => {
    const { messenger } = setUp();
    const [controller, nexts] = [new AbortController(), []];
    messenger.use((_, next) => {
      nexts.push(next);
      return gate().promise;
    });
    const { signal } = controller;
    const sends = ['sendAsync', 'requestAsync'].map((method) =>
      messenger[method](new GetScore(), { signal }),
    );
    controller.abort('why');
    await Promise.all(sends.map(rejectionOf));
    expect([await nexts[0](), thrownBy(nexts[1])]).toEqual([false, 'why']);
  });

  test.each([
    [false, ['starts', 'starts', 'ends', 'ends']],
    [true, ['starts', 'ends', 'starts', 'ends']],
  ])('an UnhandledMessage is sent in the same way, with serial %p', async (serial, order) => {
    const { messenger, log } = setUp();
    messenger.use(UnhandledMessage, (_, next, { via }) => {
      log.push(via);
      return next();
    });
    async function handler() {
      log.push('starts');
      await tick();
      log.push('ends');
    }
    messenger.on(UnhandledMessage, handler);
    messenger.on(UnhandledMessage, handler);
    await messenger.sendAsync(new Whistle(), { serial });
    expect(log).toEqual(['sendAsync', ...order]);
  });

  test('a scheduled handler does not start after an abort', async () => {
    const { messenger, log, note } = setUp({ onError: () => log.push('error') });
    const controller = new AbortController();
    messenger.on(Whistle, note('scheduled'), { scheduler: queueMicrotask });
    const sending = messenger.sendAsync(new Whistle(), { signal: controller.signal });
    controller.abort('why');
    expect([await rejectionOf(sending), log]).toEqual(['why', []]);
  });

  test('two sends that fail on one signal both reject, though the first aborts it', async () => {
    const { messenger } = setUp();
    const [controller, failing] = [new AbortController(), gate()];
    messenger.on(BallKicked, ({ player }) => failing.promise.then(throwing(player)));
    const sends = ['Ada', 'Bo'].map((player) =>
      messenger.sendAsync(new BallKicked(player), { signal: controller.signal }).catch((error) => {
        controller.abort('why');
        return error;
      }),
    );
    failing.open();
    expect(await Promise.all(sends)).toEqual(['Ada', 'Bo']);
  });
});

describe.each(['send', 'retain'])('under %s', (method) => {
  test("a late next delivers, and a rejection is as a handler's", async () => {
    const { messenger, log, note, errors } = setUpWatched();
    const middleware = async (_, next) => {
      await tick();
      log.push(next());
      throw 'late';
    };
    messenger.use(middleware);
    messenger.on(Whistle, note('handler'));
    const message = new Whistle();
    expect(messenger[method](message)).toBe(false);
    await tick().then(tick);
    expect(log).toEqual(['handler', true]);
    expect(errors).toEqual([{ error: 'late', message, listener: middleware }]);
  });
});

describe('use', () => {
  test('tells middleware the way of sending', async () => {
    const { messenger, log } = setUpWatched();
    const ways = ['send', 'sendAsync', 'retain', 'request', 'requestAsync', 'requestAll'];
    messenger.respond(GetScore, () => 3);
    messenger.use((_, next, { via }) => {
      log.push(via);
      return next();
    });
    for (const way of ways) await messenger[way](new GetScore());
    expect(log).toEqual(ways);
  });

  test('with classes it covers just their families, in its place among the rest', () => {
    const { messenger, log } = setUp();
    const logging = (name) => (_, next) => {
      log.push(name);
      return next();
    };
    messenger.use(BallMessage, logging('ball'));
    messenger.use([Whistle, BallKicked], logging('two'));
    for (const Type of [BallKicked, BallInGoal, Whistle, GetScore]) messenger.send(new Type());
    messenger.use(logging('all'));
    messenger.send(new BallInGoal());
    expect(log).toEqual(['ball', 'two', 'ball', 'two', 'ball', 'all']);
  });

  test('a send through it retains nothing, and misses what it subscribes (rule 8)', () => {
    const { messenger, log, note } = setUp();
    messenger.on(Whistle, note('old'));
    messenger.use((_, next) => {
      messenger.on(Whistle, note('new'));
      return next();
    });
    messenger.send(new Whistle());
    expect([log, messenger.latest(Whistle)]).toEqual([['old'], undefined]);
  });

  test('a signal removes it, and nothing stays on the signal', () => {
    const { messenger, log, note } = setUp();
    const controller = new AbortController();
    const { signal } = controller;
    messenger.use(note('unsubscribed'), { signal }).unsubscribe();
    expect(getEventListeners(signal, 'abort')).toEqual([]);
    signal.addEventListener('abort', () => messenger.send(new Whistle()));
    const handles = [
      messenger.use(note('all'), { signal }),
      messenger.use(Whistle, note('family'), { signal }),
      messenger.use(note('aborted before'), { signal: AbortSignal.abort() }),
    ];
    controller.abort();
    expect([log, handles.map(({ closed }) => closed)]).toEqual([[], [true, true, true]]);
  });

  test('bad arguments are refused, and nothing is added', async () => {
    const { messenger, note } = setUp();
    const drop = () => {};
    expectRefusal(() => messenger.use(Whistle), 'BAD_ARGUMENT', 'a function');
    expectRefusal(() => messenger.use([Whistle]), 'BAD_ARGUMENT', 'a function');
    expectRefusal(() => messenger.use(undefined, drop), 'NOT_A_MESSAGE_CLASS', 'import cycle');
    expectRefusal(() => messenger.use(drop, { once: true }), 'BAD_OPTION', 'use has no option');
    messenger.on(Whistle, note('handler'));
    expect(messenger.send(new Whistle())).toBe(true);
    messenger.use(drop);
    expectError(
      await rejectionOf(messenger.requestAsync(new GetScore())),
      'REQUEST_DROPPED',
      'before its promise settles',
    );
  });
});
