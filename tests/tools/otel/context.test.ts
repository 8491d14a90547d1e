// A handler runs in the sender's trace, however late.
import { context, createContextKey, ROOT_CONTEXT } from '@opentelemetry/api';
import { MessageQueue } from 'boo-messenger';
import { TestMessenger } from 'boo-messenger/testing';
import { isReleased } from '../../support/collector.js';
import { BallInGoal, BallKicked, GetScore, setUp, tick, Whistle } from '../../support/fixtures.js';
import { called, useSdk } from '../../support/otel.js';

const sdk = useSdk();

function watched() {
  const { messenger } = setUp();
  sdk.watch(messenger);
  return messenger;
}

const kickThenGoal = ['send BallKicked', '  process BallKicked, pitch', '    send BallInGoal'];

// In a browser, a manager has no more than the second has: the stack.
describe.each(['with', 'without'])('%s a context manager', (mode) => {
  beforeEach(() => mode === 'without' && context.disable());

  const scoring = (messenger) => called('pitch', () => messenger.send(new BallInGoal()));

  test('through a scheduler whose tasks run inside another send', () => {
    const messenger = watched();
    const tasks = [];
    messenger.on(BallKicked, scoring(messenger), { scheduler: (task) => tasks.push(task) });
    messenger.on(
      Whistle,
      called('frame', () => tasks.pop()()),
    );
    messenger.send(new BallKicked());
    messenger.send(new Whistle());
    expect(sdk.tree()).toEqual([...kickThenGoal, 'send Whistle', '  process Whistle, frame']);
  });

  test('through a queue, where what was posted outside any trace starts its own', () => {
    const messenger = watched();
    const queue = new MessageQueue(messenger);
    messenger.on(
      BallKicked,
      called('pitch', () => queue.post(new BallInGoal())),
    );
    messenger.on(
      Whistle,
      called('frame', () => queue.flush()),
    );
    messenger.send(new BallKicked());
    queue.post(new GetScore());
    messenger.send(new Whistle());
    expect(sdk.tree()).toEqual([
      ...kickThenGoal,
      'send Whistle',
      '  process Whistle, frame',
      'send GetScore',
    ]);
  });

  test.each(['send', 'sendAsync', 'retain'])(
    'through middleware that awaits, under %s',
    async (way) => {
      const messenger = watched();
      messenger.use(BallKicked, async (_, next) => {
        await tick();
        return next();
      });
      messenger.use(BallKicked, (_, next) => {
        messenger.send(new Whistle());
        return next();
      });
      messenger.on(BallKicked, scoring(messenger));
      await messenger[way](new BallKicked());
      await tick();
      expect(sdk.tree()).toEqual(['send BallKicked', '  send Whistle', ...kickThenGoal.slice(1)]);
    },
  );

  test('through middleware that lets one send go on from within another, of the same frozen message', () => {
    const messenger = watched();
    const held = [];
    messenger.use(BallKicked, (_, next) => {
      held.push(next);
      if (held.length === 2) held.forEach((each) => each());
    });
    messenger.on(BallKicked, scoring(messenger));
    const kick = Object.freeze(new BallKicked());
    messenger.send(kick);
    messenger.send(kick);
    expect(sdk.tree()).toEqual([...kickThenGoal, ...kickThenGoal]);
  });

  test('to each handler of a serial send', async () => {
    const messenger = watched();
    messenger.on(BallKicked, called('slow', tick));
    messenger.on(BallKicked, scoring(messenger));
    await messenger.sendAsync(new BallKicked(), { serial: true });
    expect(sdk.tree()).toEqual([
      'send BallKicked',
      '  process BallKicked, slow',
      ...kickThenGoal.slice(1),
    ]);
  });

  test('to a responder that an interceptor asks late', async () => {
    const messenger = watched();
    messenger.intercept(GetScore, (_, next) => tick().then(next));
    messenger.respond(GetScore, called('board'));
    await messenger.requestAsync(new GetScore());
    expect(sdk.tree()).toEqual(['send GetScore', '  process GetScore, board']);
  });

  test("through a TestMessenger's held deliveries", () => {
    const messenger = new TestMessenger();
    sdk.watch(messenger);
    messenger.on(BallKicked, scoring(messenger), { scheduler: queueMicrotask });
    messenger.send(new BallKicked());
    messenger.flush();
    expect(sdk.tree()).toEqual(kickThenGoal);
  });
});

test("through a handler's own awaits, with sends that overlap", async () => {
  const messenger = watched();
  messenger.on(
    BallKicked,
    called('pitch', async () => {
      await tick();
      messenger.send(new BallInGoal());
    }),
  );
  await Promise.all([1, 2].map(() => messenger.sendAsync(new BallKicked())));
  expect(sdk.tree()).toEqual([...kickThenGoal, ...kickThenGoal]);
});

test("middleware's own span and values reach the handlers", async () => {
  const messenger = watched();
  const tenant = createContextKey('tenant');
  const seen = [];
  messenger.use((_, next) =>
    sdk.inSpan('transaction', async () => {
      await tick();
      return context.with(context.active().setValue(tenant, 'reds'), next);
    }),
  );
  messenger.on(
    Whistle,
    called('save', () => seen.push(context.active().getValue(tenant))),
  );
  await messenger.sendAsync(new Whistle());
  expect(sdk.tree()).toEqual(['send Whistle', '  transaction', '    process Whistle, save']);
  expect(seen).toEqual(['reds']);
});

test('a handler can start a new trace, as a loop that posts itself has to', () => {
  const messenger = watched();
  const queue = new MessageQueue(messenger);
  messenger.on(
    Whistle,
    called('frame', () => context.with(ROOT_CONTEXT, () => queue.post(new BallKicked()))),
  );
  messenger.send(new Whistle());
  queue.flush();
  expect(sdk.tree()).toEqual(['send Whistle', '  process Whistle, frame', 'send BallKicked']);
});

test('a timer that a handler starts keeps its context, but not the message', async () => {
  const messenger = watched();
  let timer;
  const idle = () => {};
  messenger.on(Whistle, () => void (timer = setInterval(idle, 1000)));
  const wasReleased = await isReleased(() => {
    const whistle = new Whistle();
    messenger.send(whistle);
    return whistle;
  });
  clearInterval(timer);
  expect(wasReleased).toBe(true);
});

describe('channels', () => {
  test('are covered at any depth, whether they were made before or after, until it ends', () => {
    const { messenger } = setUp();
    const keys = [{}, {}];
    const before = [messenger.channel('a').channel('b'), messenger.channel(keys[0])];
    // So many that their routes take the shortcut.
    for (const channel of before) {
      channel.on(Whistle, called('player'));
      for (let count = 0; count < 20; count++) channel.send(new Whistle());
    }
    const subscription = sdk.watch(messenger);
    const all = [...before, messenger.channel('c'), before[1].channel(keys[1])];
    messenger.on(
      BallKicked,
      called('pitch', () => all.forEach((each) => each.send(new Whistle()))),
    );
    messenger.send(new BallKicked());
    subscription.unsubscribe();
    for (const channel of [...all, messenger.channel('d')]) channel.send(new Whistle());
    const heard = ['    send Whistle', '      process Whistle, player'];
    expect(sdk.tree()).toEqual([
      ...kickThenGoal.slice(0, 2),
      ...heard,
      ...heard,
      heard[0],
      heard[0],
    ]);
  });

  test('one that is instrumented too has each span once, by its own options', () => {
    const { messenger } = setUp();
    sdk.watch(messenger.channel('a'), { attributes: () => ({ room: 'a' }) });
    sdk.watch(messenger);
    messenger.channel('a').send(new Whistle());
    expect(sdk.spans.map((span) => span.attributes.room)).toEqual(['a']);
  });

  test('one with an object key is still collected with its key', async () => {
    const messenger = watched();
    const wasReleased = await isReleased(() => {
      const key = {};
      messenger.channel(key).on(Whistle, () => key);
      messenger.channel(key).send(new Whistle());
      return key;
    });
    expect([wasReleased, sdk.spans.length]).toEqual([true, 2]);
  });
});
