import { setTimeout as sleep } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import { deadLetters, deliveryOf, jetStreamTransport } from 'boo-messenger/jetstream';
import {
  BallKicked,
  expectError,
  expectRefusal,
  gate,
  PenaltyKicked,
  rejectionOf,
  throwing,
} from '../../support/fixtures.js';
import {
  attemptsOf,
  codesOf,
  playersOf,
  upTo,
  useLinks,
  warningsOf,
} from '../../support/jetstream.js';
import { until } from '../../support/wire.js';

const { js, sender, reader, store, storedCount, drained, letters } = useLinks(
  'jetstream { domain: hub }',
);

const streamNames = () => js.manager.streams.names().next();

describe('idOf', () => {
  const idOf = ({ player }) => player;

  test('a repeated send is stored once, by whichever process, and is delivered under that id', async () => {
    const longest = 'é: 😀'.repeat(40);
    for (const { messenger } of [sender({ idOf }), sender({ idOf })])
      for (const player of ['Ada', longest]) await messenger.sendAsync(new BallKicked(player));
    const made = reader();
    await until(() => made.heard.length === 2);
    expect([await storedCount(), made.heard.map((each) => deliveryOf(each).id)]).toEqual([
      2,
      ['Ada', longest],
    ]);
  });

  test('sends of one id at the same time are all confirmed', async () => {
    const { messenger } = sender({ idOf });
    await Promise.all(upTo(50).map(() => messenger.sendAsync(new BallKicked())));
    expect(await storedCount()).toBe(1);
  });

  test('undefined gives a new id', async () => {
    const { messenger } = sender({ idOf: () => undefined });
    for (const player of ['Ada', 'Ada']) await messenger.sendAsync(new BallKicked(player));
    expect(await storedCount()).toBe(2);
  });

  test("another class's message with that id is refused, not dropped", async () => {
    const { messenger } = sender({ idOf });
    await messenger.sendAsync(new BallKicked('Ada'));
    const error = await rejectionOf(messenger.sendAsync(new PenaltyKicked('Ada')));
    expectError(error, 'BAD_OPTION', 'ids of its own');
  });

  test('an id that would not arrive as it is, or a failure, rejects the send', async () => {
    const { messenger, link } = sender({ idOf });
    for (const id of ['', ' a', 'a ', 'a\r\nb: c', 'x'.repeat(201), 7, null])
      expectError(await rejectionOf(messenger.sendAsync(new BallKicked(id))), 'BAD_OPTION', 'idOf');
    const failure = new Error('No id');
    const failing = sender({ idOf: throwing(failure) });
    expect(await rejectionOf(failing.messenger.sendAsync(new BallKicked()))).toBe(failure);
    await link.ready;
    expect(await storedCount()).toBe(0);
  });
});

test('start says where a new consumer begins, and means nothing to one that exists', async () => {
  await store(1, 2, 3);
  await sleep(20);
  const between = new Date();
  await store(4, 5);
  await sleep(20);
  const starts = ['oldest', between, new Date(), 'new'];
  const readers = starts.map((start, index) => reader({ start, consumer: `reader${index}` }));
  await Promise.all(readers.map(({ link }) => link.ready));
  await store(6);
  await until(() => readers.every((made) => playersOf(made).includes(6)));
  expect(readers.map(playersOf)).toEqual([[1, 2, 3, 4, 5, 6], [4, 5, 6], [6], [6]]);

  await readers[0].link.close();
  await store(7);
  const again = reader({ start: 'new', consumer: 'reader0' });
  await until(() => again.heard.length);
  expect(playersOf(again)).toEqual([7]);
});

describe('domain', () => {
  test('links and dead letters work in it', async () => {
    const made = reader({ domain: 'hub', maxAttempts: 1 });
    made.messenger.on(BallKicked, throwing(new Error('Wide')), { once: true });
    await sender({ domain: 'hub' }).messenger.sendAsync(new BallKicked());
    await until(() => codesOf(made).includes('DEAD_LETTER'));
    for await (const letter of deadLetters(js.connection, { consumer: 'readers', domain: 'hub' }))
      await letter.retry();
    await until(() => made.heard.length === 2);
    const manager = await jetstreamManager(js.connection, { domain: 'hub' });
    expect((await manager.streams.info('boo')).state.messages).toBe(2);
  });

  test('one that is not there is named', async () => {
    const { link } = reader({ domain: 'hob' });
    expectError(await rejectionOf(link.ready), 'STREAM_MISMATCH', 'domain hob');
    expect(await streamNames()).toEqual([]);
  });
});

describe('a handler that does not end', () => {
  test('fails at handlerTimeout, with its signal aborted, and the rest go on', async () => {
    await store('stuck', 'next');
    const made = reader({ handlerTimeout: 100, maxAttempts: 2 });
    made.messenger.on(BallKicked, ({ player }) => player === 'stuck' && gate().promise);
    await made.link.ready;
    await drained();
    const signals = made.heard.map((each) => deliveryOf(each).signal);
    expect([playersOf(made), signals.map(({ reason }) => reason?.code)]).toEqual([
      ['stuck', 'next', 'stuck'],
      ['TIMEOUT', undefined, 'TIMEOUT'],
    ]);
    expect([codesOf(made), await letters()]).toMatchObject([
      ['TIMEOUT', 'TIMEOUT', 'DEAD_LETTER'],
      [{ attempts: 2 }],
    ]);
    await made.link.close();
  });

  test('can pass its signal on, and its late end acknowledges nothing', async () => {
    await store('Ada');
    const made = reader({ handlerTimeout: 50, retryDelay: 300 });
    made.messenger.on(BallKicked, async (kick) => {
      const { attempt, signal } = deliveryOf(kick);
      if (attempt === 1) await sleep(60_000, undefined, { signal }).catch(() => {});
    });
    await made.link.ready;
    await drained();
    expect(attemptsOf(made)).toEqual([1, 2]);
  });

  test('is warned of once, unless there is a handlerTimeout', async () => {
    await store('Ada', 'Bo');
    const options = { ackWait: 200, concurrency: 2 };
    const patient = reader({ ...options, consumer: 'patient', handlerTimeout: Infinity });
    const [made, end] = [reader(options), gate()];
    for (const { messenger } of [made, patient]) messenger.on(BallKicked, () => end.promise);
    await until(() => made.warnings.length);
    await sleep(300);
    end.open();
    expect([warningsOf(made), warningsOf(patient)]).toEqual([['SLOW_HANDLER'], []]);
  });
});

describe('retryIf', () => {
  async function attemptsUnder(retryIf, ...others) {
    await store('Ada');
    const made = reader({ retryIf, maxAttempts: 3 });
    made.messenger.configure({ onError() {} });
    made.messenger.on(BallKicked, async () => throwing(new RangeError('Wide'))());
    for (const error of others) made.messenger.on(BallKicked, throwing(error));
    await made.link.ready;
    await drained();
    return { attempts: (await letters())[0].attempts, codes: codesOf(made) };
  }

  test('false makes a dead letter at once', async () => {
    const retryIf = (error, kick) => !(error instanceof RangeError && kick.player === 'Ada');
    expect(await attemptsUnder(retryIf)).toEqual({ attempts: 1, codes: ['DEAD_LETTER'] });
  });

  test("it is asked about each handler's error", async () => {
    const retryIf = (error) => !(error instanceof RangeError);
    expect((await attemptsUnder(retryIf, new Error('Wet'))).attempts).toBe(1);
  });

  test.each([
    ['true', () => true, 'DEAD_LETTER'],
    ['an error, which is reported,', throwing(new Error('Oops')), 'Oops'],
    ['a promise, which is refused,', async () => false, 'BAD_OPTION'],
  ])('%s leaves the message its attempts', async (_, retryIf, code) => {
    const { attempts, codes } = await attemptsUnder(retryIf);
    expect([attempts, codes[0]]).toEqual([3, code]);
  });
});

test('messages that fail together are given different delays', async () => {
  const delays = [];
  js.connection.subscribe('$JS.ACK.>', {
    callback(_, word) {
      if (word.string().startsWith('-NAK')) delays.push(JSON.parse(word.string().slice(4)).delay);
    },
  });
  await store(...upTo(20));
  reader({ retryDelay: 60_000 }).messenger.on(BallKicked, throwing(new Error('Wide')));
  await until(() => delays.length === 20);
  expect(delays.filter((delay) => delay < 60e9 || delay > 75e9)).toEqual([]);
  expect(new Set(delays).size).toBeGreaterThan(10);
});

test('a link with incoming but no consumer is warned', () => {
  const made = [BallKicked, [], undefined].map((incoming) => sender({}, { incoming }));
  expect(made.map(warningsOf)).toEqual([['BAD_OPTION'], [], []]);
});

test('a bad option is refused before anything is made', async () => {
  const bad = {
    unhandled: ['drop', true],
    idOf: ['id'],
    start: ['newest', 0, new Date(NaN), new Date(Date.now() + 3_600_000)],
    replicas: [0, 6, 1.5],
    domain: ['', 'a.b'],
    handlerTimeout: [0, 2 ** 31, '5'],
    retryIf: [true],
  };
  for (const [key, values] of Object.entries(bad))
    for (const value of values) expectRefusal(() => reader({ [key]: value }), 'BAD_OPTION', key);
  const forReaders = { unhandled: 'fail', start: 'new', handlerTimeout: 5, retryIf: () => true };
  for (const [key, value] of Object.entries(forReaders))
    expectRefusal(() => jetStreamTransport(js.connection, { [key]: value }), 'BAD_OPTION', key);
  expectError(await rejectionOf(reader({ replicas: 3 }).link.ready), 'STREAM_MISMATCH', 'replicas');
  expect(await streamNames()).toEqual([]);
});
