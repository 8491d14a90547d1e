import { getEventListeners } from 'node:events';
import { MessageQueue, STOP, UnhandledMessage } from 'boo-messenger';
import {
  BallKicked,
  BallMessage,
  expectError,
  gate,
  rejectionOf,
  setUp,
  setUpWatched,
  throwing,
  tick,
  Whistle,
} from '../support/fixtures.js';

test.each([
  [undefined, ['a starts', 'b starts', 'a ends', 'b ends']],
  [true, ['a starts', 'a ends', 'b starts', 'b ends']],
])('with serial %p, the handlers run as %j', async (serial, order) => {
  const { messenger, log } = setUp();
  for (const name of ['a', 'b']) {
    messenger.on(Whistle, async () => {
      log.push(`${name} starts`);
      await tick();
      log.push(`${name} ends`);
    });
  }
  expect([await messenger.sendAsync(new Whistle(), { serial }), log]).toEqual([true, order]);
});

test.each([
  [false, () => STOP, []],
  [true, () => STOP, []],
  [false, async () => STOP, ['ran']],
  [true, async () => STOP, []],
])('STOP, with serial %p, from %p', async (serial, handler, expected) => {
  const { messenger, log, note } = setUp();
  messenger.on(BallKicked, handler);
  messenger.on(BallMessage, note('ran'));
  await messenger.sendAsync(new BallKicked(), { serial });
  expect(log).toEqual(expected);
});

test('under serial, changes during an await count, and a method still runs once', async () => {
  const { messenger, log, note } = setUp();
  const listener = {
    onMsg() {
      log.push('listener');
      return tick();
    },
  };
  messenger.listen([BallKicked, BallMessage], listener);
  const removed = messenger.on(BallMessage, note('removed'));
  const sends = [1, 2].map(() => messenger.sendAsync(new BallKicked(), { serial: true }));
  removed.unsubscribe();
  messenger.on(BallMessage, note('added'));
  await Promise.all(sends);
  expect(log).toEqual(['listener', 'listener']);
});

test('it awaits scheduled handlers: their errors, their STOP, and dropped tasks', async () => {
  const { messenger, log, note } = setUp();
  const queue = new MessageQueue(messenger);
  const dropped = messenger.on(Whistle, note('dropped'), { scheduler: queue.schedule });
  messenger.on(Whistle, throwing('bad'), { scheduler: queueMicrotask });
  messenger.on(Whistle, note('stop', STOP), { scheduler: setTimeout });
  messenger.on(Whistle, note('after STOP'));
  const sending = rejectionOf(messenger.sendAsync(new Whistle(), { serial: true }));
  dropped.unsubscribe();
  await tick();
  expect(log).toEqual([]);
  queue.flush();
  expect([await sending, log]).toEqual(['bad', ['stop']]);
});

test('errors come after all have finished, in delivery order, or go to onError', async () => {
  const [plain, watched] = [setUp(), setUpWatched()];
  const slow = () => tick().then(throwing('slow'));
  const fast = throwing('fast');
  for (const { messenger } of [plain, watched]) {
    messenger.on(Whistle, slow);
    messenger.on(Whistle, fast);
  }
  const message = new Whistle();
  expect((await rejectionOf(plain.messenger.sendAsync(message))).errors).toEqual(['slow', 'fast']);
  expect(await watched.messenger.sendAsync(message)).toBe(true);
  expect(watched.errors).toEqual([
    { error: 'fast', message, listener: fast },
    { error: 'slow', message, listener: slow },
  ]);
});

test('a message that nobody takes gives false, once UnhandledMessage is dealt with', async () => {
  const { messenger, log, note } = setUp();
  expect(await messenger.sendAsync(new Whistle())).toBe(false);
  messenger.on(Whistle, () => {}, { filter: () => false });
  messenger.on(BallKicked, () => {});
  messenger.on(UnhandledMessage, () => tick().then(note('slow')));
  messenger.on(UnhandledMessage, note('next'));
  await messenger.sendAsync(new BallKicked());
  expect(await messenger.sendAsync(new Whistle(), { serial: true })).toBe(false);
  expect(log).toEqual(['slow', 'next']);
  messenger.on(UnhandledMessage, throwing('strict'));
  expect(await rejectionOf(messenger.sendAsync(new Whistle()))).toBe('strict');
});

test('a filter that throws counts as a failed handler, as it does for send', async () => {
  const { messenger, log, note, errors } = setUpWatched();
  messenger.on(Whistle, () => {}, { filter: throwing('bad') });
  messenger.on(UnhandledMessage, note('unhandled'));
  expect([messenger.send(new Whistle()), await messenger.sendAsync(new Whistle())]).toEqual([
    true,
    true,
  ]);
  expect([log, errors.length]).toEqual([[], 2]);
});

test.each([[false], [true]])(
  'with serial %p, a loop stops at maxDepth with one error',
  async (serial) => {
    const { messenger, log } = setUp({ maxDepth: 20 });
    const resend = () => {
      log.push('resend');
      return messenger.sendAsync(new Whistle(), { serial });
    };
    messenger.on(Whistle, resend);
    messenger.on(Whistle, resend);
    expectError(await rejectionOf(messenger.sendAsync(new Whistle(), { serial })), 'MAX_DEPTH');
    expect(log).toHaveLength(20);
  },
);

describe('signal', () => {
  test('already aborted, it rejects and runs nothing', async () => {
    const { messenger, log, note } = setUp();
    messenger.use(note('middleware'));
    const sending = messenger.sendAsync(new Whistle(), { signal: AbortSignal.abort('why') });
    expect([await rejectionOf(sending), log]).toEqual(['why', []]);
  });

  test('aborting rejects at once, starts no more, and still reports late errors', async () => {
    const { messenger, log, note, errors } = setUpWatched();
    const [controller, slow] = [new AbortController(), gate()];
    messenger.on(Whistle, () => slow.promise);
    messenger.on(Whistle, note('never'));
    const sending = messenger.sendAsync(new Whistle(), { serial: true, signal: controller.signal });
    controller.abort('why');
    expect(await rejectionOf(sending)).toBe('why');
    slow.fail(undefined);
    await tick();
    expect([log, errors.map(({ error }) => error)]).toEqual([[], [undefined]]);
  });

  test('a handler that gives up on the same signal is not a second error', async () => {
    const { messenger, errors } = setUpWatched();
    const controller = new AbortController();
    messenger.on(Whistle, () => tick().then(throwing('why')));
    messenger.on(Whistle, () => tick().then(throwing(new Error('aborted', { cause: 'why' }))));
    const sending = messenger.sendAsync(new Whistle(), { signal: controller.signal });
    controller.abort('why');
    await rejectionOf(sending);
    await tick().then(tick);
    expect(errors).toEqual([]);
  });

  test('sends in progress share one listener on it, which goes at the abort', async () => {
    const { messenger } = setUp();
    const controller = new AbortController();
    const { signal } = controller;
    messenger.on(Whistle, () => gate().promise);
    // Node warns of a leak at the eleventh listener.
    const sends = Array.from({ length: 11 }, () => messenger.sendAsync(new Whistle(), { signal }));
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    controller.abort('why');
    expect(getEventListeners(signal, 'abort')).toEqual([]);
    expect(await Promise.all(sends.map(rejectionOf))).toEqual(Array(11).fill('why'));
  });

  test('unaborted, errors reach the sender and nothing stays on it', async () => {
    const { messenger } = setUp();
    const { signal } = new AbortController();
    messenger.on(Whistle, throwing('bad'));
    expect(await rejectionOf(messenger.sendAsync(new Whistle(), { signal }))).toBe('bad');
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});
