import { MessageQueue, STOP, UnhandledMessage } from 'boo-messenger';
import { trace } from 'boo-messenger/devtools';
import { isReleased } from '../../support/collector.js';
import {
  BallInGoal,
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

const linesOf = (record) =>
  record
    .toText()
    .replace(/ \d+\.\d\d ms/g, '')
    .split('\n');

function playMatch() {
  const { messenger } = setUpWatched();
  const queue = new MessageQueue(messenger);
  class Pitch {
    onMsgBallKicked = () => messenger.send(new BallInGoal());
  }
  class Referee {
    onMsgBallInGoal = () => queue.post(new Whistle());
  }
  class Board {
    onMsgBallInGoal = () => messenger.request(new GetScore());
  }
  messenger.listen(new Pitch());
  messenger.listen(new Referee());
  messenger.listen(new Board(), { scheduler: queue.schedule });
  messenger.respond(GetScore, function score() {
    throw new RangeError('No score');
  });
  messenger.send(new Whistle());
  const record = trace(messenger);
  messenger.send(new BallKicked());
  queue.flush();
  return record;
}

test('the text is a tree of causes, nested and queued', () => {
  expect(linesOf(playMatch())).toEqual([
    'BallKicked',
    '  -> Pitch.onMsgBallKicked',
    '    BallInGoal',
    '      -> Referee.onMsgBallInGoal',
    '        Whistle (queued, no handler)',
    '      -> Board.onMsgBallInGoal (scheduled) threw RangeError: No score',
    '        GetScore (request)',
    '          -> score threw RangeError: No score',
  ]);
});

test('the diagram tells the same story', () => {
  expect(playMatch().toMermaid().split('\n  ')).toEqual([
    'sequenceDiagram',
    'participant p0 as App',
    'participant p1 as Pitch',
    'participant p2 as Referee',
    'participant p3 as Board',
    'participant p4 as score',
    'p0->>p1: BallKicked',
    'p1->>p2: BallInGoal',
    'Note over p2: Whistle (no handler)',
    'p1--xp3: BallInGoal (scheduled)',
    'Note over p3: RangeError#58; No score',
    'p3-xp4: GetScore (request)',
    'Note over p4: RangeError#58; No score',
  ]);
});

test('entries give the cause by id, and real durations', () => {
  const { entries } = playMatch();
  const [kick, goal, whistle] = entries;
  expect(entries.map(({ cause }) => cause)).toEqual([
    undefined,
    { id: kick.id, handler: 0, queued: false },
    { id: goal.id, handler: 0, queued: true },
    { id: goal.id, handler: 1, queued: false },
  ]);
  expect(whistle).toMatchObject({
    message: new Whistle(),
    name: 'Whistle',
    via: 'send',
    errors: [],
  });
  expect(kick.duration).toBeGreaterThanOrEqual(kick.handlers[0].duration);
  expect(kick.handlers[0].duration).toBeGreaterThanOrEqual(goal.duration);
  expect(goal.duration).toBeGreaterThan(0);
});

test('it shows STOP, waiting and dropped tasks, replay, and what went unhandled', () => {
  const { messenger } = setUp();
  const queue = new MessageQueue(messenger);
  const record = trace(messenger);
  messenger.on(UnhandledMessage, function complain() {});
  messenger.retain(new Whistle());
  const dropped = messenger.on(Whistle, function late() {}, {
    replay: true,
    scheduler: queue.schedule,
  });
  dropped.unsubscribe();
  queue.flush();
  messenger.on(Whistle, () => {}, { scheduler: queue.schedule });
  messenger.on(Whistle, function stop() {
    return STOP;
  });
  messenger.send(new Whistle());
  expect(linesOf(record)).toEqual([
    'Whistle (retain, no handler)',
    '  Unhandled',
    '    -> complain',
    'Whistle (replay)',
    '  -> late (scheduled, dropped)',
    'Whistle',
    '  -> (anonymous) (scheduled, waiting)',
    '  -> stop (stopped)',
  ]);
});

test.each([[setUp], [setUpWatched]])(
  'each error is recorded once, where it began',
  async (make) => {
    const { messenger } = make({ maxDepth: 1 });
    const record = trace(messenger);
    messenger.on(Whistle, throwing('handler'));
    messenger.on(Whistle, () => {}, { filter: throwing('filter') });
    messenger.on(BallKicked, () => messenger.send(new BallKicked()));
    messenger.on(BallInGoal, () => tick().then(throwing('async')));
    for (const Type of [Whistle, BallKicked])
      await (async () => messenger.send(new Type()))().catch(() => {});
    await messenger.sendAsync(new BallInGoal()).catch(() => {});
    thrownBy(() => messenger.request(new GetScore()));
    const summary = ({ errors, handlers }) => [
      errors.map((e) => e.code ?? e),
      handlers.map((h) => h.error),
    ];
    expect(record.entries.map(summary)).toEqual([
      [['filter'], ['handler']],
      [['MAX_DEPTH'], [undefined]],
      [[], ['async']],
      [['NO_RESPONDER'], []],
    ]);
  },
);

test('later handlers of a serial send, and sends on other messengers, keep their cause', async () => {
  const { messenger } = setUp();
  const channel = messenger.channel('a');
  const [record, other] = [trace(messenger), trace(channel)];
  messenger.on(Whistle, tick);
  messenger.on(Whistle, () => channel.send(new BallKicked()));
  messenger.on(Whistle, throwing('late'));
  await rejectionOf(messenger.sendAsync(new Whistle(), { serial: true }));
  expect(other.entries[0].cause).toEqual({ id: record.entries[0].id, handler: 1, queued: false });
  expect(linesOf(other)).toEqual(['BallKicked (no handler)']);
});

test('it is bounded, and traces pause and end independently', () => {
  const { messenger } = setUp();
  const [short, long] = [trace(messenger, { limit: 2 }), trace(messenger)];
  const kick = (...players) => players.forEach((player) => messenger.send(new BallKicked(player)));
  const players = (record) => record.entries.map(({ message }) => message.player);
  kick(...Array(1001).keys());
  short.pause();
  kick('missed');
  expect([players(short), short.paused, long.entries.length]).toEqual([[999, 1000], true, 1000]);
  short.resume();
  long[Symbol.dispose]();
  kick('last');
  messenger.dispose();
  expect([players(short), players(long).at(-1), short.closed]).toEqual([
    [1000, 'last'],
    'missed',
    true,
  ]);
  expectRefusal(() => trace(setUp().messenger, { limit: Infinity }), 'BAD_OPTION', 'limit');
});

test('a long chain of queued causes is written without overflowing', () => {
  const { messenger } = setUp();
  const [queue, record] = [new MessageQueue(messenger), trace(messenger, { limit: 20_000 })];
  messenger.on(Whistle, () => queue.post(new Whistle()));
  messenger.send(new Whistle());
  for (let frame = 1; frame < 20_000; frame++) queue.flush();
  expect(linesOf(record)).toHaveLength(40_000);
});

test('it keeps neither a weak listener nor a message that has fallen out of it', async () => {
  const { messenger } = setUp();
  const record = trace(messenger, { limit: 1 });
  const listen = () => {
    const listener = { onMsg() {} };
    messenger.listen(listener, { weak: true });
    messenger.send(new Whistle());
    return listener;
  };
  const send = () => [new Whistle(), new Whistle()].filter((each) => !messenger.send(each))[0];
  expect([await isReleased(listen), await isReleased(send), record.closed]).toEqual([
    true,
    true,
    false,
  ]);
});

test('while it is off, no clock is read', () => {
  const { messenger } = setUp();
  messenger.on(Whistle, () => {});
  const record = trace(messenger);
  messenger.send(new Whistle());
  record.unsubscribe();
  const now = jest.spyOn(performance, 'now');
  messenger.send(new Whistle());
  expect(now).not.toHaveBeenCalled();
  now.mockRestore();
});

test('a name with a line break stays on its line', () => {
  const { messenger } = setUp();
  const record = trace(messenger);
  messenger.send(new (classNamed('a\nb\u001b;<'))());
  expect(linesOf(record)).toEqual(['a\\nb\\u001b;< (no handler)']);
  expect(record.toMermaid()).toContain('a#92;nb#92;u001b#59;#60; (no handler)');
});

test.each([
  ['sendAsync', { serial: true }, async () => STOP, undefined, 'stopped'],
  ['sendAsync', { serial: true }, () => STOP, queueMicrotask, 'stopped'],
  ['sendAsync', {}, () => STOP, undefined, 'stopped'],
  ['sendAsync', {}, async () => STOP, undefined, 'ran'],
  ['sendAsync', {}, () => STOP, queueMicrotask, 'ran'],
  ['send', {}, () => STOP, queueMicrotask, 'ran'],
])(
  'a STOP shows only where it counted: %s %j, case %#',
  async (method, options, handler, scheduler, outcome) => {
    const { messenger } = setUp();
    const record = trace(messenger);
    messenger.on(Whistle, handler, { scheduler });
    await messenger[method](new Whistle(), options);
    await tick();
    expect(record.entries[0].handlers.map((each) => each.outcome)).toEqual([outcome]);
  },
);

test('late errors of filters and middleware are in the entry', async () => {
  const { messenger } = setUpWatched();
  const record = trace(messenger);
  messenger.use(async (_, next) => {
    await tick();
    await next();
    throw 'middleware';
  });
  messenger.on(Whistle, () => {}, { filter: throwing('filter') });
  messenger.send(new Whistle());
  await rejectionOf(messenger.sendAsync(new Whistle()));
  expect(record.entries.map(({ errors }) => errors)).toEqual(
    Array(2).fill(['filter', 'middleware']),
  );
});

test('a task that an abort cancelled shows as dropped', async () => {
  const { messenger } = setUp();
  const [record, controller] = [trace(messenger), new AbortController()];
  messenger.on(Whistle, () => {}, { scheduler: queueMicrotask });
  const sending = messenger.sendAsync(new Whistle(), { signal: controller.signal });
  controller.abort();
  await rejectionOf(sending);
  expect(record.entries[0].handlers[0].outcome).toBe('dropped');
});

test('the diagram of a full trace is the newest part that Mermaid will draw', () => {
  const { messenger } = setUp();
  const record = trace(messenger);
  for (let i = 0; i < 4; i++) messenger.on([BallKicked, Whistle], () => {});
  for (let i = 0; i < 999; i++) messenger.send(new BallKicked());
  messenger.send(new Whistle());
  const diagram = record.toMermaid();
  const leftOut = Number(/(\d+) earlier sends are left out/.exec(diagram)[1]);
  expect(diagram.length).toBeLessThanOrEqual(50_000);
  expect(diagram.length).toBeGreaterThan(45_000);
  expect(diagram.match(/->>/g)).toHaveLength((1000 - leftOut) * 4);
  expect(diagram).toMatch(/Whistle$/);
});

test('a retained message that no handler of a subscription wants is not traced as a replay', () => {
  const { messenger } = setUp();
  messenger.retain(new BallKicked());
  const record = trace(messenger);
  messenger.listen({ onMsgWhistle() {} }, { replay: true });
  expect(record.entries).toEqual([]);
});
