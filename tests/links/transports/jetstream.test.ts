import { setTimeout as sleep } from 'node:timers/promises';
import { jetstream } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { Messenger, UnhandledMessage } from 'boo-messenger';
import { bridge } from 'boo-messenger/bridge';
import { deadLetters, deliveryOf, jetStreamTransport } from 'boo-messenger/jetstream';
import { z } from 'zod';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  classNamed,
  expectError,
  expectRefusal,
  gate,
  GetScore,
  PenaltyKicked,
  rejectionOf,
  throwing,
  Whistle,
} from '../../support/fixtures.js';
import { codesOf, lettersOf, playersOf, types, useLinks } from '../../support/jetstream.js';
import { startNats } from '../../support/nats-server.cjs';
import { closeIdleLink } from '../../support/nats.js';
import { runExample } from '../../support/processes.js';
import { Data, everything, expectExtras, extras, peer, until } from '../../support/wire.js';

const { nats, js, sender, reader, store, storedCount } = useLinks();
let connection, manager;
beforeEach(() => {
  ({ connection, manager } = js);
});

describe('sending', () => {
  test('sendAsync resolves once it is stored, and close waits for plain sends', async () => {
    const { messenger, link } = sender();
    expect([await messenger.sendAsync(new Whistle()), await storedCount()]).toEqual([true, 1]);
    for (let i = 0; i < 500; i++) messenger.send(new Whistle());
    await link.close();
    expect(await storedCount()).toBe(501);
  });

  test('what is not stored rejects sendAsync, whatever onError there is, and is reported for send', async () => {
    await manager.streams.add({
      name: 'boo',
      subjects: ['boo-stored.>'],
      max_msgs: 1,
      discard: 'new',
    });
    const { messenger, link, errors } = sender();
    messenger.configure({ onError: throwing(new Error('It went to onError.')) });
    await messenger.sendAsync(new Whistle());
    expectError(
      await rejectionOf(messenger.sendAsync(new Whistle())),
      'NOT_STORED',
      'maximum messages',
    );
    expectError(await rejectionOf(messenger.sendAsync(new Data({ run() {} }))), 'CANNOT_CROSS');
    const message = new Whistle();
    messenger.send(message);
    const closing = link.close();
    expectError(await rejectionOf(messenger.sendAsync(new Whistle())), 'BRIDGE_CLOSED');
    await closing;
    expect(errors).toMatchObject([
      { code: 'NOT_STORED', context: { direction: 'outgoing', message } },
    ]);
  });

  test('10,000 may be pending', async () => {
    const made = sender();
    for (let i = 0; i <= 10_000; i++) made.messenger.send(new Whistle());
    await made.link.close();
    expect([codesOf(made), await storedCount()]).toEqual([['QUEUE_FULL'], 10_000]);
  });

  test('a publish whose confirmation is late is retried, and stored once', async () => {
    const { messenger, link } = sender();
    await link.ready;
    const before = connection.stats().outMsgs;
    await nats.server.freeze();
    const sending = messenger.sendAsync(new Whistle());
    await until(() => connection.stats().outMsgs >= before + 2);
    nats.server.thaw();
    expect([await sending, await storedCount()]).toEqual([true, 1]);
  });
});

describe('receiving', () => {
  test('each consumer starts at the oldest, and gets its families in order', async () => {
    const { messenger } = sender(undefined, { types: [...types, PenaltyKicked] });
    const fields = { ...everything(), ...extras() };
    const sent = [new PenaltyKicked('Bo'), new Whistle(), new BallInGoal(), new Data(fields)];
    for (const message of sent) await messenger.sendAsync(message);
    const some = reader({ consumer: 'some' }, { incoming: [BallMessage, Data] });
    const kicks = reader({ consumer: 'kicks' }, { incoming: BallKicked });
    await until(() => some.heard.length === 3 && kicks.heard.length === 1);
    expect(some.heard.map(({ constructor }) => constructor)).toEqual([
      BallKicked,
      BallMessage,
      Data,
    ]);
    expect(some.heard[2]).toMatchObject(everything());
    expectExtras(some.heard[2]);
    expect([deliveryOf(kicks.heard[0]), deliveryOf(sent[0])]).toEqual([
      deliveryOf(some.heard[0]),
      undefined,
    ]);
  });

  test('links with one name share the work, each up to its concurrency, and a later one goes on from there', async () => {
    await store(1, 2, 3, 4, 5, 6, 7);
    const [readers, slow] = [[reader(), reader({ concurrency: 3 })], gate()];
    for (const { messenger } of readers) messenger.on(BallKicked, () => slow.promise);
    await until(() => readers.flatMap(playersOf).length === 4);
    const closing = Promise.all(readers.map(({ link }) => link.close()));
    slow.open();
    await closing;
    const later = reader();
    await until(() => later.heard.length === 3);
    expect([readers.map(({ heard }) => heard.length), playersOf(later)]).toEqual([
      [1, 3],
      [5, 6, 7],
    ]);
  });

  test('a slow handler, and the messages behind it, do not come again meanwhile', async () => {
    await store('slow', 'next');
    const made = reader({ ackWait: 600, concurrency: 2 });
    const single = reader({ ackWait: 600, consumer: 'single' });
    for (const { messenger } of [made, single])
      messenger.on(BallKicked, ({ player }) => player === 'slow' && sleep(2000));
    await until(() => single.heard.length === 2);
    expect(
      [made, single].map(({ heard }) => heard.map((each) => deliveryOf(each).attempt)),
    ).toEqual([
      [1, 1],
      [1, 1],
    ]);
  });

  test('what a handler sends while the link closes is stored', async () => {
    await store('Ada');
    const { messenger, link, heard } = reader({}, { incoming: BallMessage, outgoing: Whistle });
    const work = gate();
    messenger.on(BallKicked, () => work.promise.then(() => messenger.sendAsync(new Whistle())));
    await until(() => heard.length);
    await Promise.all([link.close(), closeIdleLink(connection).then(work.open)]);
    expect(await storedCount()).toBe(2);
  });

  test('it goes on after the server was killed', async () => {
    const made = reader({ ackWait: 500 });
    await made.link.ready;
    await store('before');
    const serverId = connection.info.server_id;
    await nats.restart();
    await until(() => ![undefined, serverId].includes(connection.info?.server_id));
    await store('after');
    await until(() => playersOf(made).includes('after'));
    expect(new Set(playersOf(made))).toEqual(new Set(['before', 'after']));
  });
});

describe('failure', () => {
  const failOnce = (message) => deliveryOf(message).attempt === 1 && throwing(new Error('bad'))();

  test.each([
    ['a handler', (messenger) => messenger.on(BallKicked, failOnce)],
    [
      'an async handler',
      (messenger) => messenger.on(BallKicked, (message) => sleep(5).then(() => failOnce(message))),
    ],
    [
      'a scheduled handler',
      (messenger) => messenger.on(BallKicked, failOnce, { scheduler: setTimeout }),
    ],
    [
      'a handler of UnhandledMessage',
      (messenger) => messenger.on(UnhandledMessage, ({ message }) => failOnce(message)),
    ],
  ])(
    'of %s brings the message again, though the messenger has an onError',
    async (_, subscribe) => {
      await store('Ada');
      const [deliveries, errors] = [[], []];
      const messenger = new Messenger({
        onError: ({ message }) => errors.push(message),
        onWarning() {},
      });
      messenger.use(BallKicked, (message, next) => {
        deliveries.push(deliveryOf(message));
        return next();
      });
      subscribe(messenger);
      const transport = jetStreamTransport(connection, { consumer: 'readers', retryDelay: 0 });
      const link = bridge(messenger, transport, {
        types,
        outgoing: [],
        onError: (error) => errors.push(error),
      });
      await until(() => deliveries.length === 2);
      await link.close();
      const { id } = deliveries[0];
      expect([deliveries, errors]).toEqual([
        [
          { id, attempt: 1 },
          { id, attempt: 2 },
        ],
        ['bad'],
      ]);
      expect((await manager.consumers.info('boo', 'readers')).num_ack_pending).toBe(0);
    },
  );

  test('a message that disposal kept from its handler comes again', async () => {
    await store('Ada');
    const { messenger, link } = reader();
    messenger.on(BallKicked, () => {}, {
      scheduler: (task) =>
        setTimeout(() => {
          messenger.dispose();
          task();
        }),
    });
    await link.closed;
    const later = reader();
    await until(() => later.heard.length);
    expect(deliveryOf(later.heard[0]).attempt).toBe(2);
  });

  test('the delay grows, the rest go on, and then it is a dead letter that one consumer can retry', async () => {
    await store('bad', 'good');
    const [made, other, times] = [
      reader({ maxAttempts: 3, retryDelay: 150 }),
      reader({ consumer: 'other' }),
      [],
    ];
    const failing = made.messenger.on(BallKicked, ({ player }) => {
      if (player === 'good') return;
      times.push(Date.now());
      throw new RangeError('No\r\nway é');
    });
    await until(() => codesOf(made).includes('DEAD_LETTER'));
    expect(playersOf(made)).toEqual(['bad', 'good', 'bad', 'bad']);
    expect([times[1] - times[0] >= 140, times[2] - times[1] >= 290]).toEqual([true, true]);

    const { id } = deliveryOf(made.heard[0]);
    const [letter] = await lettersOf(connection, 'readers');
    expect(letter).toMatchObject({
      id,
      type: 'Ball.BallKicked',
      fields: { player: 'bad' },
      attempts: 3,
    });
    expect([String(letter.error), await lettersOf(connection, 'other')]).toEqual([
      'RangeError: No\r\nway é',
      [],
    ]);

    failing.unsubscribe();
    await letter.retry();
    expectError(await rejectionOf(letter.retry()), 'NOT_STORED', 'was retried');
    await store('last');
    await until(() => made.heard.length === 6 && playersOf(other).includes('last'));
    expect([deliveryOf(made.heard[4]), playersOf(other)]).toEqual([
      { id, attempt: 1 },
      ['bad', 'good', 'last'],
    ]);
    expect(await lettersOf(connection, 'readers')).toEqual([]);
  });

  test('what is malformed or fails its schema is a dead letter at once, which can be discarded', async () => {
    const Checked = Object.assign(classNamed('Checked'), { schema: z.object({ n: z.number() }) });
    const made = reader({}, { types: Checked });
    await made.link.ready;
    const huge = JSON.stringify({ n: 'x'.repeat(2 ** 20 - 1000) });
    for (const payload of ['junk', '{"n":"one"}', huge, '{"n":1}'])
      await jetstream(connection).publish('boo-stored.Checked._', payload);
    await until(() => made.heard.length);
    const letters = await lettersOf(connection, 'readers');
    expect(letters.map(({ attempts, fields }) => [attempts, fields?.n.length])).toEqual([
      [1, undefined],
      [1, 3],
      [1, 2 ** 20 - 1000],
    ]);
    expect(codesOf(made).filter((code) => code !== 'DEAD_LETTER')).toEqual([
      'MALFORMED',
      'SCHEMA_FAILED',
      'TOO_LARGE',
    ]);

    // Each fails again at once, and the listing must still end.
    for await (const letter of deadLetters(connection, { consumer: 'readers' }))
      await letter.retry();
    await until(() => made.errors.length === 12);
    for (const letter of [...letters, ...(await lettersOf(connection, 'readers'))])
      await letter.discard();
    expect(await lettersOf(connection, 'readers')).toEqual([]);
    expectError(
      await rejectionOf(lettersOf(connection, 'raeders')),
      'BAD_OPTION',
      'no consumer raeders',
    );
  });

  test('a message whose letter cannot be stored is not acknowledged', async () => {
    const made = reader({ maxAttempts: 1 });
    made.messenger.on(BallKicked, throwing(new Error('bad')));
    await made.link.ready;
    const { config } = await manager.streams.info('boo-dead');
    await manager.streams.delete('boo-dead');
    await store('Ada');
    await until(() => codesOf(made).includes('BRIDGE_FAILED'));
    expectError(made.errors.at(-1), 'BRIDGE_FAILED', 'boo-dead does not answer');
    expectError(
      await rejectionOf(lettersOf(connection, 'readers')),
      'STREAM_MISMATCH',
      'boo-dead is missing',
    );
    await manager.streams.add(config);
    await until(() => codesOf(made).includes('DEAD_LETTER'));
    expect(await lettersOf(connection, 'readers')).toMatchObject([{ fields: { player: 'Ada' } }]);
  });
});

describe('set-up', () => {
  test('the stream keeps messages on disk for a week, and links that start together agree', async () => {
    await Promise.all([reader(), reader(), sender()].map(({ link }) => link.ready));
    expect((await manager.streams.info('boo')).config).toMatchObject({
      storage: 'file',
      max_age: 7 * 86_400e9,
      subjects: ['boo-stored.>'],
    });
  });

  test.each([
    [{ prefix: 'other' }, {}, 'its subjects is ["boo-stored.>"], but must be a list with other.>'],
    [{ maxAge: 5000 }, {}, 'max_age'],
    [{ ackWait: 5000 }, {}, 'ack_wait'],
    [{ replicas: 3 }, {}, 'num_replicas'],
    [{ stream: 'second', prefix: 'boo-stored' }, {}, 'overlap'],
  ])('with %j, one that does not fit is named and left alone (%#)', async (options, more, text) => {
    await reader().link.ready;
    const configs = async () => [
      (await manager.streams.info('boo')).config,
      (await manager.consumers.info('boo', 'readers')).config,
    ];
    const before = await configs();
    const { link } = reader(options, more);
    expectError(await rejectionOf(link.ready), 'STREAM_MISMATCH', text);
    await link.closed;
    expect(await configs()).toEqual(before);
  });

  test('a stream in memory does not fit', async () => {
    await manager.streams.add({ name: 'boo', subjects: ['boo-stored.>'], storage: 'memory' });
    expectError(await rejectionOf(sender().link.ready), 'STREAM_MISMATCH', 'storage is "memory"');
  });

  test('where JetStream is off, ready rejects, and so does every sendAsync', async () => {
    const plain = await startNats();
    const other = await connect({ servers: plain.address });
    try {
      const { messenger, link } = peer(jetStreamTransport(other), { types });
      const early = rejectionOf(messenger.sendAsync(new Whistle()));
      for (const error of [await rejectionOf(link.ready), await early])
        expectError(error, 'STREAM_MISMATCH', '-js');
      await link.closed;
      for (let i = 0; i < 2; i++)
        expectError(await rejectionOf(messenger.sendAsync(new Whistle())), 'BRIDGE_CLOSED');
    } finally {
      await other.close();
      await plain.stop();
    }
  });

  test('bad input is refused at the call', () => {
    expectRefusal(() => jetStreamTransport({}), 'BAD_ARGUMENT', 'connect()');
    for (const options of [
      { consumer: 'a.b' },
      { stream: '' },
      { maxAge: 0 },
      { concurrency: 2 },
    ]) {
      expectRefusal(
        () => jetStreamTransport(connection, options),
        'BAD_OPTION',
        Object.keys(options)[0],
      );
    }
    expectRefusal(() => sender({ consumer: 'both' }), 'BAD_OPTION', 'both in and out');
    expectRefusal(() => sender({}, { outgoing: [] }), 'BAD_OPTION', '"consumer"');
    expectRefusal(() => reader({}, { incoming: [] }), 'BAD_OPTION', 'nothing to read');
    expectRefusal(
      () => sender({}, { types: GetScore, asks: GetScore }),
      'BAD_OPTION',
      'cannot carry requests',
    );
    expectRefusal(() => deadLetters(connection, {}), 'BAD_OPTION', '"consumer"');
  });
});

test('in the example, the scoreboard catches up', () => {
  expect(runExample('durable-scoreboard.ts').trimEnd().split('\n')).toEqual([
    'Ada scores, and the goal is stored.',
    '  Scoreboard: Reds 1 - 0 Blues',
    'The scoreboard stops.',
    'Dev scores, and the goal is stored.',
    'Bo scores, and the goal is stored.',
    'The scoreboard is back.',
    '  Scoreboard: Reds 1 - 1 Blues',
    '  Scoreboard: Reds 2 - 1 Blues',
  ]);
});
