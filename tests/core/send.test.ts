import { Message, STOP, UnhandledMessage } from 'boo-messenger';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  classNamed,
  expectError,
  expectRefusal,
  GetScore,
  setUp,
  setUpWatched,
  throwing,
  thrownBy,
  tick,
  Whistle,
} from '../support/fixtures.js';

describe('rule 7: order', () => {
  test('the more specific class first, then the older subscription', () => {
    const { messenger, log, note } = setUp();
    messenger.on(Message, note('any'));
    messenger.listen({ onMsgBall: note('bare ball') });
    messenger.listen(BallMessage, { onMsgBallKicked: note('listens to ball') });
    messenger.on(BallMessage, note('ball'));
    messenger.listen({ onMsgBallKicked: note('bare kick') });
    messenger.on([Message, BallKicked], note('kick'));
    expect(messenger.send(new BallKicked())).toBe(true);
    expect(log).toEqual(['bare kick', 'kick', 'bare ball', 'listens to ball', 'ball', 'any']);
  });

  test("a base class's higher priority runs first", () => {
    const { messenger, log, note } = setUp();
    messenger.on(BallKicked, note('last'), { priority: -0.5 });
    messenger.on(BallKicked, note('child'));
    messenger.listen({ onMsgBall: note('base') }, { priority: 1 });
    messenger.on(Message, note('second'), { priority: Infinity });
    messenger.on(BallKicked, note('first'), { priority: Infinity });
    messenger.send(new BallKicked());
    expect(log).toEqual(['first', 'second', 'base', 'child', 'last']);
  });

  test('STOP keeps a message from handlers of its base class, for that send only', () => {
    const { messenger, log, note } = setUp();
    messenger.on(BallMessage, note('base'));
    messenger.on(BallKicked, note('other results', false));
    messenger.on(BallKicked, note('stop', STOP), { once: true });
    expect(messenger.send(new BallKicked())).toBe(true);
    messenger.send(new BallKicked());
    expect(log).toEqual(['other results', 'stop', 'other results', 'base']);
  });

  test.each([
    ['STOP', () => STOP, 100],
    ['an error', throwing('bad'), 200],
    ['a removal', (all) => all[150].unsubscribe(), 199],
  ])('among 200 handlers, %s in the hundredth has its usual effect', (_, action, calls) => {
    const { messenger, log } = setUpWatched();
    const all = Array.from({ length: 200 }, (_, i) =>
      messenger.on(Whistle, () => log.push(i) === 100 && action(all), { once: i >= 190 }),
    );
    expect(messenger.send(new Whistle())).toBe(true);
    expect([log.length, log]).toEqual([calls, log.toSorted((a, b) => a - b)]);
  });

  test('among 200 handlers, it is enough that the first takes the message', () => {
    const { messenger } = setUp();
    for (let i = 0; i < 200; i++)
      messenger.on(BallKicked, () => {}, { filter: ({ player }) => player === i });
    expect([0, 'nobody'].map((player) => messenger.send(new BallKicked(player)))).toEqual([
      true,
      false,
    ]);
  });

  test('STOP from an async handler comes too late for send', () => {
    const { messenger, log, note } = setUp();
    messenger.on(Whistle, async () => STOP);
    messenger.on(Whistle, note('runs', null));
    messenger.send(new Whistle());
    expect(log).toEqual(['runs']);
  });
});

describe('rule 8: changes during a send', () => {
  test.each(['unsubscribe', 'pause'])('%s during a send skips the handler', (action) => {
    const { messenger, log, note } = setUp();
    messenger.on(Whistle, () => {
      log.push('first');
      for (const each of middle) each[action]();
    });
    const middle = [
      messenger.on(Whistle, note('fn')),
      messenger.listen({ onMsgWhistle: note('m') }),
    ];
    messenger.on(Whistle, note('third'));
    messenger.send(new Whistle());
    expect(log).toEqual(['first', 'third']);
  });

  test('a removal is seen even after a nested send has rebuilt the route', () => {
    const { messenger, log, note } = setUp();
    const resend = () => {
      messenger.on(Whistle, note('new'));
      messenger.send(new Whistle());
      old.unsubscribe();
    };
    messenger.on(Whistle, resend, { once: true });
    const old = messenger.on(Whistle, note('old'));
    messenger.send(new Whistle());
    expect(log).toEqual(['old', 'new']);
  });

  test('one that is resumed before its turn runs', () => {
    const { messenger, log, note } = setUp();
    messenger.on(Whistle, () => paused.resume());
    const paused = messenger.on(Whistle, note('resumed'));
    paused.pause();
    messenger.send(new Whistle());
    expect(log).toEqual(['resumed']);
  });

  test('a subscription that is added during a send waits for the next', () => {
    const { messenger, log } = setUp();
    const handler = () => {
      log.push('ran');
      messenger.on(Whistle, handler);
    };
    messenger.on(Whistle, handler);
    messenger.send(new Whistle());
    expect(log).toHaveLength(1);
    messenger.send(new Whistle());
    expect(log).toHaveLength(3);
  });

  test('disposing the messenger skips the rest', () => {
    const { messenger, log, note } = setUp();
    messenger.on(Whistle, () => messenger.dispose());
    messenger.on(Whistle, note('late'));
    expect([messenger.send(new Whistle()), log]).toEqual([true, []]);
  });
});

describe('rule 9: nesting', () => {
  test('a send inside a handler is delivered at once', () => {
    const { messenger, log, note } = setUp();
    messenger.on(BallKicked, () => log.push(messenger.send(new Whistle())));
    messenger.on(BallKicked, note('after'));
    messenger.on(Whistle, note('nested'));
    messenger.send(new BallKicked());
    expect(log).toEqual(['nested', true, 'after']);
  });

  test('the default allows 200 levels, and the messenger works after the 201st', () => {
    const { messenger } = setUp();
    let levels;
    messenger.on(Whistle, () => --levels && messenger.send(new Whistle()));
    levels = 201;
    expectRefusal(() => messenger.send(new Whistle()), 'MAX_DEPTH', 'more than 200 deep');
    levels = 200;
    expect([messenger.send(new Whistle()), levels]).toEqual([true, 0]);
  });

  test('the whole cascade stops, though several handlers re-send and catch', () => {
    const { messenger, log, note } = setUp({ maxDepth: 30 });
    const resend = () => {
      log.push('resend');
      try {
        messenger.send(new Whistle());
        messenger.send(new BallKicked());
      } catch {
        log.push('caught');
      }
    };
    for (let i = 0; i < 3; i++) messenger.on(Whistle, resend);
    messenger.on(BallKicked, note('refused'));
    expectRefusal(() => messenger.send(new Whistle()), 'MAX_DEPTH', 'Whistle', 'maxDepth');
    expect(log).toEqual(Array(30).fill('resend'));
  });

  test('one error names the classes in the loop, not those that led to it', () => {
    const { messenger, errors } = setUpWatched({ maxDepth: 9 });
    const [Start, Lead] = [classNamed('Start'), classNamed('Lead')];
    const chain = [Start, Lead, BallKicked, BallInGoal, BallKicked];
    chain.slice(1).forEach((Next, i) => messenger.on(chain[i], () => messenger.send(new Next())));
    const message = new Start();
    messenger.send(message);
    messenger.send(message);
    expect(errors).toEqual(
      Array(2).fill({ error: expect.anything(), message, listener: undefined }),
    );
    expectError(errors[1].error, 'MAX_DEPTH', 'through BallKicked, BallInGoal.');
  });

  test('a chain that is too long without looping is named too, and its last send says false', () => {
    const { messenger, log } = setUp({ maxDepth: 1 });
    messenger.on(Whistle, () => log.push(messenger.send(new (classNamed(''))())));
    expectRefusal(
      () => messenger.send(new Whistle()),
      'MAX_DEPTH',
      'through an anonymous function.',
    );
    expect(log).toEqual([false]);
  });

  test("a handler's own error comes with it", () => {
    const { messenger } = setUp({ maxDepth: 1 });
    messenger.on(Whistle, throwing(undefined));
    messenger.on(Whistle, () => messenger.send(new Whistle()));
    const { errors } = thrownBy(() => messenger.send(new Whistle()));
    expect(errors.map((error) => error?.code)).toEqual([undefined, 'MAX_DEPTH']);
  });

  test('so does one thrown while the cascade is being stopped', () => {
    const { messenger, errors } = setUpWatched({ maxDepth: 1 });
    messenger.on(Whistle, () => messenger.send(new Whistle()) || throwing('late')());
    messenger.send(new Whistle());
    expect(errors.map(({ error }) => error.code ?? error)).toEqual(['late', 'MAX_DEPTH']);
  });

  test('a loop through middleware, replay or requests is stopped as well', () => {
    const middle = setUp().messenger;
    middle.use(() => middle.send(new Whistle()));
    expectRefusal(() => middle.send(new Whistle()), 'MAX_DEPTH');

    const replaying = setUp().messenger;
    const again = () => replaying.on(Whistle, again, { replay: true });
    replaying.retain(new Whistle());
    expectRefusal(again, 'MAX_DEPTH');

    const { messenger, errors, log } = setUpWatched();
    messenger.respond(GetScore, () => log.push(messenger.request(new GetScore())));
    expectRefusal(() => messenger.request(new GetScore()), 'MAX_DEPTH', 'GetScore');
    expect(errors).toEqual([]);
    messenger.on(Whistle, () => messenger.request(new GetScore()));
    messenger.send(new Whistle());
    expect([errors.map(({ error }) => error.code), log]).toEqual([['MAX_DEPTH'], []]);
  });

  test('an onError that starts the loop again is not called for ever', () => {
    const { messenger, log } = setUp({
      maxDepth: 5,
      onError: () => {
        log.push('onError');
        messenger.send(new Whistle());
      },
    });
    messenger.on(Whistle, () => messenger.send(new Whistle()));
    expectRefusal(() => messenger.send(new Whistle()), 'MAX_DEPTH');
    expect(log).toEqual(['onError']);
  });
});

describe('rule 10: subscribing twice', () => {
  test('listen again changes nothing and returns the existing subscription', () => {
    const { messenger, log, note } = setUp();
    const listener = { onMsg: note('heard') };
    const types = [[], [Whistle], [[BallKicked, BallInGoal, GetScore]]];
    const first = types.map((given) => messenger.listen(...given, listener));
    types.forEach((given, i) => {
      expect(messenger.listen(...given, listener, { filter: () => false })).toBe(first[i]);
    });
    expect(new Set(first).size).toBe(3);
    expect(messenger.listen(GetScore, listener)).toBe(first[2]);
    messenger.send(new Whistle());
    expect(log).toEqual(['heard']);
  });

  test('a listen that overlaps an earlier one covers only its new classes', () => {
    const { messenger } = setUp();
    const listener = { onMsg() {} };
    messenger.listen(Whistle, listener);
    messenger.listen([Whistle, BallKicked], listener).unsubscribe();
    expect([Whistle, BallKicked].map((Type) => messenger.send(new Type()))).toEqual([true, false]);
  });

  test('after it has ended, listen makes a new subscription', () => {
    const { messenger } = setUp();
    const listener = { onMsg() {} };
    const first = messenger.listen(listener);
    first.unsubscribe();
    expect([messenger.listen(listener).closed, first.closed]).toEqual([false, true]);
    expect(messenger.send(new Whistle())).toBe(true);
  });

  test('each on call is its own subscription', () => {
    const { messenger, log, note } = setUp();
    const handler = note('ran');
    const [first] = [1, 2, 3].map(() => messenger.on(Whistle, handler));
    first.unsubscribe();
    messenger.send(new Whistle());
    expect(log).toEqual(['ran', 'ran']);
  });
});

describe('rule 11: errors', () => {
  const [one, two] = [new Error('one'), new Error('two')];

  test.each([[one], ['text'], [undefined]])(
    'the others run, then %p is thrown as it is',
    (error) => {
      const { messenger, log, note } = setUp();
      messenger.on(Whistle, throwing(error));
      messenger.on(Whistle, note('ran'));
      expect(thrownBy(() => messenger.send(new Whistle()))).toBe(error);
      expect(log).toEqual(['ran']);
    },
  );

  test('several become an AggregateError, in order', () => {
    const { messenger } = setUp();
    messenger.listen({ onMsgWhistle: throwing(one) });
    messenger.on(Whistle, () => {}, { filter: throwing(two) });
    const error = thrownBy(() => messenger.send(new Whistle()));
    expect([error.name, error.errors]).toEqual(['AggregateError', [one, two]]);
  });

  test('onError gets them instead, with the message and the listener', () => {
    const { messenger, errors } = setUpWatched();
    const [handler, single] = [throwing(one), throwing(one)];
    const [listener, weak] = [{ onMsgWhistle: throwing(two) }, { onMsgWhistle: throwing(two) }];
    messenger.on(Whistle, handler);
    messenger.on(Whistle, single, { once: true });
    messenger.listen(listener);
    messenger.listen(weak, { weak: true });
    const message = new Whistle();
    expect(messenger.send(message)).toBe(true);
    expect(errors).toEqual([
      { error: one, message, listener: handler },
      { error: one, message, listener: single },
      { error: two, message, listener },
      { error: two, message, listener: weak },
    ]);
  });

  test('an error of onError itself is thrown, after the others have run', () => {
    const { messenger, log, note } = setUp({ onError: throwing(two) });
    messenger.on(Whistle, throwing(one));
    messenger.on(Whistle, note('ran'));
    expect([thrownBy(() => messenger.send(new Whistle())), log]).toEqual([two, ['ran']]);
  });

  test('a returned promise that rejects goes to onError', async () => {
    const { messenger, errors } = setUpWatched();
    const handler = () => Promise.reject(one);
    messenger.on(Whistle, handler);
    messenger.on(Whistle, handler, { scheduler: queueMicrotask });
    for (const result of [null, 1, {}, { then: 1 }]) messenger.on(Whistle, () => result);
    const message = new Whistle();
    messenger.send(message);
    await tick();
    expect(errors).toEqual(Array(2).fill({ error: one, message, listener: handler }));
  });

  test('without onError, a returned promise is left alone', () => {
    const { messenger, log, note } = setUp();
    messenger.on(Whistle, () => ({ then: note('touched') }));
    messenger.send(new Whistle());
    expect(log).toEqual([]);
  });

  test("a scheduled handler's error goes to onError, else is thrown from its task", () => {
    const tasks = [];
    const handler = throwing(one);
    const message = new Whistle();
    const watched = setUpWatched();
    for (const { messenger } of [watched, setUp()]) {
      messenger.on(Whistle, handler, { scheduler: (task) => tasks.push(task) });
      messenger.send(message);
    }
    tasks[0]();
    expect(watched.errors).toEqual([{ error: one, message, listener: handler }]);
    expect(thrownBy(tasks[1])).toBe(one);
  });
});

test('a handler with no signal runs after one that has one', () => {
  const { messenger, log, note } = setUp();
  messenger.on(Whistle, note('scene'), { signal: new AbortController().signal });
  messenger.on(Whistle, note('game'));
  messenger.send(new Whistle());
  expect(log).toEqual(['scene', 'game']);
});

test('STOP works from a method that two subscriptions lead to', () => {
  const { messenger, log, note } = setUp();
  messenger.listen([BallMessage, BallKicked], { onMsgBall: note('referee', STOP) });
  messenger.on(BallMessage, note('crowd'));
  messenger.send(new BallKicked());
  expect(log).toEqual(['referee']);
});

test('a subscription to UnhandledMessage gets its subclasses', () => {
  class Lost extends UnhandledMessage {}
  const { messenger } = setUp();
  messenger.on(UnhandledMessage, () => {});
  expect(messenger.send(new Lost(new Whistle()))).toBe(true);
});
