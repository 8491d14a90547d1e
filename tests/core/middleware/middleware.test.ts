import { Messenger, UnhandledMessage } from 'boo-messenger';
import {
  BallKicked,
  classNamed,
  expectRefusal,
  GetScore,
  rejectionOf,
  setUp,
  setUpWatched,
  throwing,
  thrownBy,
  tick,
  Whistle,
} from '../../support/fixtures.js';

describe('use', () => {
  test.each([
    ['send', true],
    ['retain', true],
    ['sendAsync', true],
    ['request', 3],
    ['requestAll', [3]],
  ])(
    'wraps %s, oldest outermost, and sees but cannot change the result',
    async (method, result) => {
      const { messenger, log, note } = setUp();
      messenger.on(GetScore, note('handler'));
      messenger.respond(GetScore, note('handler', 3));
      messenger.send(new GetScore());
      log.length = 0;
      let seen;
      messenger.use((_, next) => {
        log.push('outer');
        seen = next();
      });
      messenger.use((_, next) => {
        log.push('inner');
        next();
        return 'ignored';
      });
      expect([await messenger[method](new GetScore()), await seen]).toEqual([result, result]);
      expect(log).toEqual(['outer', 'inner', 'handler']);
    },
  );

  test('not calling next drops the message, whichever way it was sent', async () => {
    const { messenger, log, note } = setUp();
    messenger.on([GetScore, UnhandledMessage], note('handler'));
    messenger.respond(GetScore, () => 3);
    messenger.use(() => true);
    const message = new GetScore();
    const results = [
      messenger.send(message),
      messenger.retain(message),
      await messenger.sendAsync(message),
    ];
    expect([results, messenger.latest(GetScore), log]).toEqual([
      [false, false, false],
      undefined,
      [],
    ]);
    expectRefusal(() => messenger.request(message), 'REQUEST_DROPPED', 'GetScore', 'next()');
    expectRefusal(() => messenger.requestAll(message), 'REQUEST_DROPPED');
  });

  test('it can be paused and ended, and does not see replays', () => {
    const { messenger, log } = setUp();
    const middleware = messenger.use((message, next) => {
      log.push(message.player);
      return next();
    });
    messenger.retain(new BallKicked('seen'));
    messenger.on(BallKicked, () => {}, { replay: true });
    middleware.pause();
    expect(messenger.send(new BallKicked('paused'))).toBe(true);
    middleware.resume();
    messenger.send(new BallKicked('resumed'));
    middleware.unsubscribe();
    messenger.send(new BallKicked('ended'));
    expect(log).toEqual(['seen', 'resumed']);
  });

  test.each(['pause', 'unsubscribe'])('rule 8: it is skipped after %s in mid-send', (method) => {
    const { messenger, log, note } = setUp();
    messenger.use((_, next) => {
      inner[method]();
      return next();
    });
    const inner = messenger.use(note('inner'));
    messenger.on(Whistle, note('handler'));
    expect([messenger.send(new Whistle()), log]).toEqual([true, ['handler']]);
  });

  test('its own error goes to the sender, not to onError', async () => {
    const { messenger, errors } = setUpWatched();
    messenger.use(throwing('refused'));
    expect(thrownBy(() => messenger.send(new Whistle()))).toBe('refused');
    expect([await rejectionOf(messenger.sendAsync(new Whistle())), errors]).toEqual([
      'refused',
      [],
    ]);
  });

  test("it can catch a handler's error", async () => {
    const { messenger, log } = setUp();
    messenger.on(Whistle, throwing('bad'));
    messenger.use(async (_, next) => {
      try {
        await next();
      } catch (error) {
        log.push(error);
      }
    });
    expect([messenger.send(new Whistle()), await messenger.sendAsync(new Whistle())]).toEqual([
      true,
      true,
    ]);
    expect(log).toEqual(['bad', 'bad']);
  });

  test('sendAsync waits for a late next; send has returned false by then', async () => {
    const { messenger, log, note } = setUp();
    messenger.on(Whistle, note('delivered'));
    messenger.use((_, next) => log.push(typeof next()));
    messenger.use((_, next) => tick().then(next));
    expect(messenger.send(new Whistle())).toBe(false);
    expect(await messenger.sendAsync(new Whistle())).toBe(true);
    expect(log).toEqual(['undefined', 'object', 'delivered', 'delivered']);
  });

  test('a late next retains nothing on a messenger that was disposed meanwhile', () => {
    const { messenger, log } = setUp();
    messenger.use((_, next) => log.push(next));
    messenger.retain(new Whistle());
    messenger.dispose();
    expect([log[0](), messenger.latest(Whistle)]).toEqual([false, undefined]);
  });
});

describe('channel', () => {
  test('the same key gives the same one, isolated from its parent and its siblings', () => {
    const { messenger, log, note } = setUp();
    const keys = ['a', 1, '1', 0, '', Symbol(), {}, {}, () => {}];
    messenger.on(Whistle, note('parent'));
    keys.forEach((key, i) => messenger.channel(key).on(Whistle, note(i)));
    for (const key of keys) messenger.channel(key).send(new Whistle());
    messenger.send(new Whistle());
    expect(log).toEqual([...keys.keys(), 'parent']);
  });

  test("it has its parent's options and warnings, but not its middleware", () => {
    const { messenger, errors, warnings } = setUpWatched();
    const Minified = classNamed('e');
    messenger.use(() => {});
    for (const each of [messenger.channel('a'), messenger]) {
      each.listen(Minified, { onMsgLong() {}, onMsg: throwing('bad') });
    }
    messenger.channel('a').send(new Minified());
    expect([errors.length, warnings.length]).toEqual([1, 1]);
  });

  test('it ends with its parent, at any depth', () => {
    const messenger = new Messenger();
    const channels = [messenger.channel('a'), messenger.channel({}).channel('b')];
    messenger.dispose();
    for (const each of channels) expectRefusal(() => each.send(new Whistle()), 'DISPOSED');
  });

  test.each([['a'], [{}]])(
    'once disposed alone, the key %p gives a new one, which stays',
    (key) => {
      const messenger = new Messenger();
      const old = messenger.channel(key);
      old.dispose();
      messenger.channel(key).on(Whistle, () => {});
      old.dispose();
      expect(messenger.channel(key).send(new Whistle())).toBe(true);
    },
  );
});
