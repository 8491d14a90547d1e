import { getEventListeners } from 'node:events';
import { observe, stream, waitFor } from 'boo-messenger';
import { from, lastValueFrom, map, take, toArray } from 'rxjs';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  expectError,
  expectRefusal,
  PenaltyKicked,
  rejectionOf,
  setUp,
  tick,
  Whistle,
} from '../support/fixtures.js';

let messenger;
beforeEach(() => {
  ({ messenger } = setUp());
});
const kick = (...players) => players.map((player) => messenger.send(new BallKicked(player)));

describe('waitFor', () => {
  test('resolves with the first match, and leaves nothing behind', async () => {
    const { signal } = new AbortController();
    const clear = jest.spyOn(globalThis, 'clearTimeout');
    const filter = ({ player }) => player !== 'Ada';
    const waiting = waitFor(messenger, BallMessage, { filter, signal, timeout: 2 ** 31 - 1 });
    expect(kick('Ada', 'Bo', 'Cy')).toEqual([false, true, false]);
    expect(clear).toHaveBeenCalledWith(expect.anything());
    clear.mockRestore();
    expect([(await waiting).player, getEventListeners(signal, 'abort')]).toEqual(['Bo', []]);
  });

  test('times out, naming the classes', async () => {
    const error = await rejectionOf(waitFor(messenger, [BallKicked, Whistle], { timeout: 0 }));
    expectError(error, 'TIMEOUT', 'No BallKicked or Whistle', '0 ms');
    expect(kick('Ada')).toEqual([false]);
  });

  test('without a timeout it waits, until the messenger is disposed', async () => {
    const waits = [undefined, { timeout: Infinity }].map((options) =>
      waitFor(messenger, Whistle, options),
    );
    await tick().then(tick);
    messenger.dispose();
    for (const error of await Promise.all(waits.map(rejectionOf)))
      expectError(error, 'DISPOSED', 'Whistle');
    expectRefusal(() => waitFor(messenger, Whistle), 'DISPOSED');
  });

  test("rejects with the signal's reason, before or after the call", async () => {
    const controller = new AbortController();
    const wait = () => rejectionOf(waitFor(messenger, Whistle, { signal: controller.signal }));
    const early = wait();
    controller.abort('why');
    expect([await early, await wait()]).toEqual(['why', 'why']);
  });

  test.each([[-1], [NaN], ['5'], [2 ** 31]])('refuses the timeout %p', (timeout) => {
    expectRefusal(() => waitFor(messenger, Whistle, { timeout }), 'BAD_OPTION', 'milliseconds');
  });
});

describe('stream', () => {
  const DONE = { done: true, value: undefined };
  async function players(messages) {
    const names = [];
    for await (const { player } of messages) names.push(player);
    return names;
  }

  test('subscribes at the call, and completes after what it holds when disposed', async () => {
    const messages = stream(messenger, BallMessage, { filter: ({ player }) => player !== 'Cy' });
    kick('Ada', 'Cy');
    const reading = players(messages);
    await tick();
    kick('Bo', 'Dev');
    messenger.dispose();
    expect(await reading).toEqual(['Ada', 'Bo', 'Dev']);
  });

  test('readers that wait are served in order, and return ends the rest', async () => {
    const messages = stream(messenger, BallKicked);
    const reads = [messages.next(), messages.next()];
    kick('Ada');
    expect(await messages.return()).toEqual(DONE);
    expect(await Promise.all(reads)).toEqual([{ done: false, value: new BallKicked('Ada') }, DONE]);
    expect(kick('Bo')).toEqual([false]);
  });

  test('aborting ends it and drops what was not read', async () => {
    const controller = new AbortController();
    const messages = stream(messenger, BallKicked, { signal: controller.signal, limit: 1 });
    kick('Ada', 'overflow');
    controller.abort();
    expect(await players(messages)).toEqual([]);
  });

  test('return drops what was not read, and a pending overflow', async () => {
    const messages = stream(messenger, BallKicked, { limit: 1 });
    kick('Ada', 'overflow');
    await messages.return();
    expect(await messages.next()).toEqual(DONE);
  });

  test.each([
    ['drop-oldest', ['Bo', 'Cy']],
    ['drop-newest', ['Ada', 'Bo']],
  ])('overflow %s keeps %j', async (overflow, kept) => {
    const messages = stream(messenger, BallKicked, { limit: 2, overflow });
    kick('Ada', 'Bo', 'Cy');
    messenger.dispose();
    expect(await players(messages)).toEqual(kept);
  });

  test.each([
    [undefined, 10_000],
    [{ limit: 2, overflow: 'error' }, 2],
  ])('with %j it yields the %i that fitted, then throws to the reader', async (options, limit) => {
    const messages = stream(messenger, [BallKicked, Whistle], options);
    expect(kick(...Array(limit + 2).keys()).slice(-2)).toEqual([true, false]);
    for (let i = 0; i < limit; i++) if ((await messages.next()).value.player !== i) throw i;
    const error = await rejectionOf(messages.next());
    expectError(error, 'STREAM_OVERFLOW', `${limit}`, 'BallKicked, Whistle', '"overflow"');
    expect(await messages.next()).toEqual(DONE);
  });

  test('refuses bad options', () => {
    expectRefusal(
      () => stream(messenger, Whistle, { overflow: 'drop' }),
      'BAD_OPTION',
      'drop-oldest',
    );
    expectRefusal(() => stream(messenger, Whistle, { timeout: 1 }), 'BAD_OPTION', 'stream has no');
    expectRefusal(() => waitFor(messenger, Whistle, { limit: 1 }), 'BAD_OPTION', 'waitFor has no');
  });
});

describe('observe', () => {
  const collected = (...operators) =>
    lastValueFrom(from(observe(messenger, BallMessage)).pipe(...operators, toArray()));

  test('RxJS takes it, and unsubscribes when it has had enough', async () => {
    const result = collected(
      map(({ player }) => player),
      take(2),
    );
    expect(kick('Ada', 'Bo', 'Cy')).toEqual([true, true, false]);
    expect(await result).toEqual(['Ada', 'Bo']);
  });

  test('it completes when the messenger is disposed', async () => {
    const result = collected();
    messenger.send(new BallInGoal());
    messenger.dispose();
    expect(await result).toEqual([new BallInGoal()]);
    expectRefusal(() => observe(messenger, Whistle), 'DISPOSED');
  });

  test('it takes a function or a partial observer, and unsubscribing is not completing', () => {
    const log = [];
    const observable = observe(messenger, BallKicked);
    expect(kick('cold')).toEqual([false]);
    observable.subscribe(({ player }) => log.push(player));
    observable.subscribe({});
    observable.subscribe({ complete: () => log.push('complete') }).unsubscribe();
    expectRefusal(() => observable.subscribe(), 'BAD_ARGUMENT', 'observer');
    kick('Ada');
    messenger.dispose();
    expect(log).toEqual(['Ada']);
  });

  test('it answers to Symbol.observable too, where a polyfill has added it', () => {
    Symbol.observable = Symbol();
    const observable = observe(messenger, Whistle);
    expect([observable[Symbol.observable](), observable['@@observable']()]).toEqual([
      observable,
      observable,
    ]);
    delete Symbol.observable;
  });
});

describe('replay', () => {
  function withRetained() {
    const { messenger } = setUp();
    const messages = [new BallKicked('Ada'), new PenaltyKicked('Bo')];
    for (const message of [...messages, new Whistle()]) messenger.retain(message);
    return { messenger, messages };
  }

  test('waitFor gives the newest retained match, and otherwise waits', async () => {
    const { messenger, messages } = withRetained();
    const wait = (player) =>
      waitFor(messenger, BallKicked, { replay: true, filter: (each) => each.player === player });
    expect(await waitFor(messenger, BallKicked, { replay: true })).toBe(messages[1]);
    expect(await wait('Ada')).toBe(messages[0]);
    expect(messenger.hasListeners(BallKicked)).toBe(false);
    const waits = [wait('Cy'), waitFor(messenger, BallKicked)];
    const late = new BallKicked('Cy');
    messenger.send(late);
    expect(await Promise.all(waits)).toEqual([late, late]);
  });

  test('an aborted waitFor rejects though there is a match', async () => {
    const options = { replay: true, signal: AbortSignal.abort('why') };
    expect(await rejectionOf(waitFor(withRetained().messenger, BallKicked, options))).toBe('why');
  });

  test('a stream starts with what is retained, which may overflow it', async () => {
    const { messenger, messages } = withRetained();
    const kicks = stream(messenger, BallKicked, { replay: true, limit: 1 });
    expect(messenger.hasListeners(BallKicked)).toBe(false);
    expect((await kicks.next()).value).toBe(messages[0]);
    expectError(await rejectionOf(kicks.next()), 'STREAM_OVERFLOW');
  });

  test('each observer starts with the retained messages that pass its filter', () => {
    const { messenger } = withRetained();
    const players = [];
    const filter = ({ player }) => player !== 'Ada';
    observe(messenger, BallKicked, { replay: true, filter }).subscribe(({ player }) =>
      players.push(player),
    );
    for (const player of ['Ada', 'Cy']) messenger.send(new BallKicked(player));
    expect(players).toEqual(['Bo', 'Cy']);
    expectRefusal(() => observe(messenger, Whistle, { once: true }), 'BAD_OPTION', 'observe');
  });
});

describe('a stream has the whole iterator protocol', () => {
  test('return gives back its value, once that has resolved', async () => {
    const whistles = stream(setUp().messenger, Whistle);
    expect(await whistles.return(Promise.resolve(7))).toEqual({ done: true, value: 7 });
  });

  test('throw rejects with its error, and ends a read that waits', async () => {
    const { messenger } = setUp();
    const whistles = stream(messenger, Whistle);
    const reading = whistles.next();
    expect(await rejectionOf(whistles.throw('bad'))).toBe('bad');
    expect([(await reading).done, messenger.hasListeners(Whistle)]).toEqual([true, false]);
  });

  test('await using ends it', async () => {
    const { messenger } = setUp();
    {
      await using whistles = stream(messenger, Whistle);
      messenger.send(new Whistle());
      expect((await whistles.next()).done).toBe(false);
    }
    expect(messenger.hasListeners(Whistle)).toBe(false);
  });
});

describe('a filter that gives a promise', () => {
  const filter = async () => false;

  test.each([
    ['on', (messenger) => messenger.on(Whistle, () => {}, { filter })],
    ['listen', (messenger) => messenger.listen({ onMsg() {} }, { filter })],
    ['waitFor', (messenger) => waitFor(messenger, Whistle, { filter })],
    ['stream', (messenger) => stream(messenger, Whistle, { filter })],
    ['observe', (messenger) => observe(messenger, Whistle, { filter })],
  ])('is refused by %s if it is async', (_, subscribe) => {
    expectRefusal(() => subscribe(setUp().messenger), 'BAD_OPTION', 'cannot be async');
  });

  test('is otherwise an error at the send, and lets nothing pass', () => {
    const { messenger, log, note } = setUp();
    messenger.on(Whistle, note('handler'), { filter: () => filter() });
    expectRefusal(
      () => messenger.send(new Whistle()),
      'BAD_OPTION',
      'true or false from "filter"',
      'cannot be async',
    );
    expect(log).toEqual([]);
  });
});

test('waitFor with several classes replays only those', async () => {
  const { messenger } = setUp();
  messenger.retain(new BallKicked());
  messenger.retain(new Whistle());
  const waiting = waitFor(messenger, [BallKicked, BallInGoal], { replay: true });
  expect(await waiting).toBeInstanceOf(BallKicked);
});
