// Rule 9: a loop stops only the sends that are in it, and every caller in it is told.
import { MessageQueue, Messenger } from 'boo-messenger';
import {
  BallInGoal,
  BallKicked,
  expectError,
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
import { awaitFirst, codesIn, limited } from '../../support/loops.js';

const outcomeOf = (promise) => promise.catch(({ code }) => code);

describe('a messenger that is two sends deep when it starts a loop on another', () => {
  test.each([
    ['send', undefined],
    ['retain', undefined],
    ['sendAsync', undefined],
    ['send', 1e9],
  ])('goes on with its handlers, under %s and maxDepth %p', async (method, maxDepth) => {
    const { messenger, log, note } = setUp();
    const { messenger: looping, errors } = setUpWatched({ maxDepth });
    const again = limited(() => looping[method](new Whistle()));
    looping.on(Whistle, again);
    messenger.on(BallKicked, () => messenger[method](new BallInGoal()));
    messenger.on(BallKicked, note('kicked'));
    messenger.on(BallInGoal, again);
    messenger.on(BallInGoal, note('in goal'));
    expect(await messenger[method](new BallKicked())).toBe(true);
    expect([log, codesIn(errors)]).toEqual([['in goal', 'kicked'], ['MAX_DEPTH']]);
  });

  test('goes on, though the loop sends to it at its last level', () => {
    const { messenger, log, note } = setUp();
    const { messenger: looping, errors } = setUpWatched({ maxDepth: 1 });
    messenger.on(BallKicked, () => looping.send(new Whistle()));
    messenger.on(BallKicked, note('kicked'));
    looping.on(Whistle, () => messenger.send(new BallInGoal()));
    messenger.on(BallInGoal, () => looping.send(new Whistle()));
    messenger.on(BallInGoal, note('in goal'));
    messenger.send(new BallKicked());
    expect([log, codesIn(errors)]).toEqual([['in goal', 'kicked'], ['MAX_DEPTH']]);
  });
});

test('a messenger that the cascade passed through twice on its way to the loop goes on', () => {
  const { messenger: looping, errors, log, note } = setUpWatched({ maxDepth: 5 });
  const passed = new Messenger();
  looping.on(BallKicked, () => passed.send(new BallKicked()));
  passed.on(BallKicked, () => passed.send(new BallInGoal()));
  passed.on(BallKicked, note('passed'));
  passed.on(BallInGoal, () => looping.send(new Whistle()));
  looping.on(Whistle, () => looping.send(new Whistle()));
  looping.send(new BallKicked());
  expect([log, codesIn(errors)]).toEqual([['passed'], ['MAX_DEPTH']]);
});

test('a send that waits beside an awaited loop on its messenger goes on', async () => {
  const { messenger, errors, log, note } = setUpWatched({ maxDepth: 5 });
  const [other, waiting] = [messenger.channel('other'), gate()];
  other.use(awaitFirst);
  other.on(Whistle, () => other.sendAsync(new Whistle()));
  other.on(BallKicked, () => waiting.promise);
  other.on(BallKicked, note('beside'));
  messenger.on(Whistle, () => other.sendAsync(new BallKicked(), { serial: true }));
  messenger.on(Whistle, () => other.sendAsync(new Whistle()).then(waiting.open));
  await messenger.sendAsync(new Whistle());
  expect([log, codesIn(errors)]).toEqual([['beside'], ['MAX_DEPTH']]);
});

test('a bystander inside a stopped loop goes on, but cannot start it again', async () => {
  const { messenger, errors, log } = setUpWatched({ maxDepth: 3 });
  const [bystander, waiting] = [new Messenger(), gate()];
  let standingBy;
  bystander.on(Whistle, () => waiting.promise);
  bystander.on(Whistle, () => log.push(messenger.send(new Whistle())));
  messenger.on(BallKicked, () => {
    standingBy = bystander.sendAsync(new Whistle(), { serial: true });
    messenger.send(new Whistle());
  });
  messenger.on(Whistle, () => messenger.send(new Whistle()));
  await messenger.sendAsync(new BallKicked());
  waiting.open();
  expect([await standingBy, log, codesIn(errors)]).toEqual([true, [false], ['MAX_DEPTH']]);
});

test('a bystander may have a loop of its own while one is being stopped', () => {
  const { messenger, errors, log } = setUpWatched({ maxDepth: 2 });
  const bystander = messenger.channel('bystander');
  bystander.on(Whistle, () => bystander.send(new Whistle()));
  messenger.on(Whistle, () => messenger.send(new Whistle()));
  messenger.on(BallKicked, () => {
    messenger.send(new Whistle());
    bystander.send(new Whistle());
    log.push(messenger.send(new BallInGoal()), bystander.send(new BallInGoal()));
  });
  for (const each of [messenger, bystander]) each.on(BallInGoal, () => {});
  messenger.send(new BallKicked());
  expect([log, errors.map(({ message }) => message.constructor)]).toEqual([
    [false, true],
    [Whistle, BallKicked],
  ]);
});

describe('a sendAsync inside a loop', () => {
  async function innerOutcomes({ onError, start, options }) {
    const { messenger } = setUp({ maxDepth: 3, onError });
    const inner = [];
    const again = () => {
      const sending = messenger.sendAsync(new Whistle(), options);
      inner.push(outcomeOf(sending));
      return sending;
    };
    messenger.use(Whistle, awaitFirst);
    messenger.on([Whistle, BallKicked], again);
    messenger.respond(GetScore, again);
    const outermost = await outcomeOf(start(messenger));
    return [outermost, ...(await Promise.all(inner))];
  }

  const onError = () => {};
  const send = (messenger) => messenger.sendAsync(new BallKicked());
  const ask = (messenger) => messenger.requestAsync(new GetScore());
  const rethrow = (messenger) => messenger.sendAsync(new BallKicked(), { rethrow: true });

  test.each([
    ['there is no onError', { start: send }],
    ['the outermost is a request', { onError, start: ask }],
    ['the outermost has rethrow', { onError, start: rethrow }],
  ])('rejects where %s', async (_, job) => {
    expect(await innerOutcomes(job)).toEqual(Array(4).fill('MAX_DEPTH'));
  });

  test('resolves where onError is told, unless it has rethrow', async () => {
    expect(await innerOutcomes({ onError, start: send })).toEqual([true, true, true, false]);
    expect(await innerOutcomes({ onError, start: send, options: { rethrow: true } })).toEqual([
      true,
      ...Array(3).fill('MAX_DEPTH'),
    ]);
  });

  test('with rethrow, ends a walk that awaits each edge of a cyclic graph in turn', async () => {
    const { messenger, errors } = setUpWatched();
    const edges = { a: ['b', 'c'], b: ['a'], c: ['a'] };
    const walk = limited(async ({ player }) => {
      for (const next of edges[player])
        await messenger.sendAsync(new BallKicked(next), { rethrow: true });
    });
    messenger.on(BallKicked, walk);
    await messenger.sendAsync(new BallKicked('a'));
    expect(codesIn(errors)).toEqual(['MAX_DEPTH']);
  });

  test('does not hide the loop from onError by keeping the outermost send waiting', async () => {
    const { messenger, errors } = setUpWatched({ maxDepth: 3 });
    const waiting = gate();
    messenger.on(Whistle, () => messenger.sendAsync(new Whistle()).then(() => waiting.promise));
    const sending = messenger.sendAsync(new Whistle());
    await tick();
    expect(codesIn(errors)).toEqual(['MAX_DEPTH']);
    waiting.open();
    expect([await sending, codesIn(errors)]).toEqual([true, ['MAX_DEPTH']]);
  });

  test('rejects on a bystander too, if its handler failed by the loop', async () => {
    const { messenger } = setUp({ maxDepth: 1 });
    const bystander = new Messenger();
    let inner;
    bystander.on(Whistle, () => messenger.request(new GetScore()));
    messenger.on(Whistle, () => (inner = bystander.sendAsync(new Whistle())));
    expectError(await rejectionOf(messenger.sendAsync(new Whistle())), 'MAX_DEPTH');
    expectError(await rejectionOf(inner), 'MAX_DEPTH');
  });
});

test('a loop through an interceptor that awaits rejects a plain request once', async () => {
  const { messenger, errors } = setUpWatched({ maxDepth: 10 });
  const again = limited(async () => messenger.request(new GetScore()));
  messenger.intercept(GetScore, (_, next) => Promise.resolve().then(next));
  messenger.respond(GetScore, again);
  expectError(await rejectionOf(again()), 'MAX_DEPTH', 'GetScore');
  await tick();
  expect([errors, again.calls]).toEqual([[], 11]);
});

test("a loop's error does not wait for a handler that hangs, once the caller has aborted", async () => {
  const { messenger, errors } = setUpWatched({ maxDepth: 3 });
  const controller = new AbortController();
  const hanging = gate();
  messenger.on(BallKicked, () => hanging.promise);
  messenger.on([BallKicked, Whistle], () => messenger.send(new Whistle()));
  const sending = messenger.sendAsync(new BallKicked(), { signal: controller.signal });
  controller.abort('why');
  expect(await rejectionOf(sending)).toBe('why');
  await tick();
  expect(codesIn(errors)).toEqual(['MAX_DEPTH']);
  hanging.open();
  await tick();
  expect(codesIn(errors)).toEqual(['MAX_DEPTH']);
});

test('a flush inside a handler keeps what comes after a message that loops, in its order', () => {
  const { messenger, errors, log } = setUpWatched();
  const queue = new MessageQueue(messenger);
  messenger.on(BallInGoal, () => log.push(queue.flush()));
  messenger.on(Whistle, () => queue.post(new BallKicked('posted meanwhile')), { once: true });
  messenger.on(Whistle, () => messenger.send(new Whistle()));
  messenger.on(BallKicked, ({ player }) => log.push(player));
  for (const message of [new Whistle(), new BallKicked('Ada'), new BallKicked('Bo')])
    queue.post(message);
  messenger.send(new BallInGoal());
  expect([codesIn(errors), log.splice(0), queue.size]).toEqual([['MAX_DEPTH'], [1], 3]);
  expect([queue.flush(), log]).toEqual([3, ['Ada', 'Bo', 'posted meanwhile']]);
});

test("a responder's own error is not taken for the loop's, under requestAll", () => {
  const { messenger } = setUp({ maxDepth: 1 });
  const own = new Error('own');
  messenger.respond(GetScore, () => {
    messenger.send(new Whistle());
    throw own;
  });
  const { errors } = thrownBy(() => messenger.requestAll(new GetScore()));
  expect(errors.map((error) => error.code ?? error)).toEqual([own, 'MAX_DEPTH']);
});

test('an onError that fails by the loop adds no error to it', () => {
  const { messenger, log } = setUp({ maxDepth: 1 });
  messenger.configure({
    onError: (error) => (error.code ? log.push(error.code) : messenger.request(new GetScore())),
  });
  messenger.on(Whistle, throwing(new Error('failed')));
  expect([messenger.send(new Whistle()), log]).toEqual([true, ['MAX_DEPTH']]);
});

test('a sendAsync whose middleware fails by the loop says that nobody took the message', async () => {
  const { messenger, errors } = setUpWatched({ maxDepth: 1 });
  messenger.use(Whistle, () => messenger.request(new GetScore()));
  expect([await messenger.sendAsync(new Whistle()), codesIn(errors)]).toEqual([
    false,
    ['MAX_DEPTH'],
  ]);
});

test('two messengers that only lead to one that fills the stack go on with their handlers', () => {
  const { messenger: first, log, note } = setUp();
  const [second, looping] = [new Messenger(), setUpWatched({ maxDepth: 1e9 })];
  first.on(Whistle, (message) => second.send(message));
  second.on(Whistle, (message) => looping.messenger.send(message));
  looping.messenger.on(Whistle, (message) => looping.messenger.send(message));
  second.on(Whistle, note('second'));
  first.on(Whistle, note('first'));
  first.send(new Whistle());
  expect([log, codesIn(looping.errors)]).toEqual([['second', 'first'], ['MAX_DEPTH']]);
});
