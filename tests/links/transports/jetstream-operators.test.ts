// Streams and consumers that somebody has made, limited or deleted.
import { setTimeout as sleep } from 'node:timers/promises';
import { jetStreamTransport } from 'boo-messenger/jetstream';
import {
  BallKicked,
  classNamed,
  expectError,
  gate,
  rejectionOf,
  throwing,
  Whistle,
} from '../../support/fixtures.js';
import {
  attemptsOf,
  codesOf,
  playersOf,
  types,
  upTo,
  useLinks,
  warningsOf,
} from '../../support/jetstream.js';
import { failedRedial, nextStatus } from '../../support/nats.js';
import { peer, until } from '../../support/wire.js';

const { nats, js, sender, reader, store, storedCount, drained, letters } = useLinks(`
  no_auth_user: admin
  authorization { users: [
    { user: admin, password: admin }
    { user: narrow, password: narrow, permissions: { publish: ["$JS.>", "_DEAD.>"], subscribe: "_INBOX.>" } }
    { user: blind, password: blind, permissions: { publish: { deny: "$JS.API.CONSUMER.MSG.>" } } }
  ] }
`);

const addStream = (config) =>
  js.manager.streams.add({ name: 'boo', subjects: ['boo-stored.>'], ...config });

async function addConsumer(config) {
  await store(...upTo(12));
  await js.manager.consumers.add('boo', {
    durable_name: 'readers',
    ack_policy: 'explicit',
    filter_subject: 'boo-stored.>',
    max_ack_pending: -1,
    ...config,
  });
}

async function readerAs(user, options?) {
  const connection = await nats.connected({ user, pass: user });
  const transport = jetStreamTransport(connection, { consumer: 'readers', ...options });
  return peer(transport, { types, outgoing: [] });
}

async function warningsAtReady({ link, warnings }) {
  await link.ready;
  return warnings.filter(({ code }) => code === 'WEAK_SETTING').map(({ message }) => message);
}

describe('a stream that was made beforehand', () => {
  test.each([
    { max_msgs: 10 },
    { max_bytes: 100_000 },
    { max_msgs_per_subject: 10 },
    { max_msgs_per_subject: 10, discard: 'new' },
  ])('with %j is warned of, and works', async (config) => {
    await addStream(config);
    const named = [expect.stringContaining(Object.keys(config)[0])];
    expect([await warningsAtReady(sender()), await warningsAtReady(reader())]).toEqual([
      named,
      named,
    ]);
  });

  test.each([
    {},
    { max_msgs: 10, max_bytes: 100_000, discard: 'new' },
    { max_msgs_per_subject: 10, discard: 'new', discard_new_per_subject: true },
  ])('with %j drops nothing, and is not', async (config) => {
    await addStream(config);
    expect(await warningsAtReady(reader())).toEqual([]);
  });

  test('with persist_mode async is warned of by a server that knows the setting', async () => {
    const request = { name: 'boo', subjects: ['boo-stored.>'], persist_mode: 'async' };
    const reply = await js.connection.request('$JS.API.STREAM.CREATE.boo', JSON.stringify(request));
    const isKnown = reply.json().config?.persist_mode === 'async';
    expect(await warningsAtReady(sender())).toEqual(
      isKnown ? [expect.stringContaining('persist_mode')] : [],
    );
  });
});

describe('a consumer that was made beforehand', () => {
  test.each([{ max_batch: 2 }, { max_expires: 100e6 }])('with %j works', async (config) => {
    await addConsumer(config);
    const made = reader({ concurrency: 10 });
    await until(() => made.heard.length === 12);
    expect([await warningsAtReady(made), codesOf(made)]).toEqual([[], []]);
  });

  test.each([
    { max_ack_pending: 3 },
    { deliver_policy: 'new' },
    { deliver_policy: 'last_per_subject' },
    { inactive_threshold: 60e9 },
    { replay_policy: 'original' },
    { mem_storage: true },
  ])('with %j is named at ready', async (config) => {
    await addConsumer(config);
    expect(await warningsAtReady(reader())).toEqual([
      expect.stringContaining(Object.keys(config)[0]),
    ]);
  });
});

test('a running link warns of edits that lose messages, and records its classes again', async () => {
  const made = reader({}, { incoming: BallKicked });
  await made.link.ready;
  await js.manager.streams.purge('boo-notes');
  const edits = { max_deliver: 3, filter_subject: 'boo-stored.Whistle.>' };
  await js.manager.consumers.update('boo', 'readers', edits);
  await until(() => made.warnings.length === 2);
  const skips = expect.stringContaining('skips messages of Ball.BallKicked');
  expect([await warningsAtReady(made), await storedCount('boo-notes')]).toEqual([
    [skips, expect.stringContaining('max_deliver is 3')],
    1,
  ]);

  await js.manager.consumers.update('boo', 'readers', { max_deliver: -1 });
  expect(await warningsAtReady(reader({}, { incoming: BallKicked }))).toEqual([skips]);
  expect(await warningsAtReady(reader({}, { incoming: BallKicked }))).toEqual([]);
});

describe('deletion', () => {
  test.each([
    ['consumer readers', () => js.manager.consumers.delete('boo', 'readers')],
    ['stream boo', () => js.manager.streams.delete('boo')],
  ])('of the %s ends a link, whether it waits or works', async (what, remove) => {
    const [busy, work] = [reader(), gate()];
    busy.messenger.on(BallKicked, () => work.promise);
    await store('Ada');
    await until(() => busy.heard.length);
    const idle = reader();
    await idle.link.ready;
    await remove();
    work.open();
    for (const { link, errors } of [busy, idle]) {
      await link.closed;
      expectError(errors.at(-1), 'STREAM_MISMATCH', `${what} was deleted`);
    }
  });

  test('of the stream ends a link that only sends, at its next send', async () => {
    const { messenger, link, errors } = sender();
    await link.ready;
    await js.manager.streams.delete('boo');
    expectError(await rejectionOf(messenger.sendAsync(new Whistle())), 'NOT_STORED');
    await link.closed;
    expectError(errors[0], 'STREAM_MISMATCH', 'stream boo was deleted');
  });

  test('of the notes ends a link that needs one, and the next link goes on', async () => {
    const made = reader();
    made.messenger.on(BallKicked, throwing(new Error('Wide')));
    await made.link.ready;
    await js.manager.streams.delete('boo-notes');
    await store('Ada');
    await made.link.closed;
    const next = reader();
    await until(() => next.heard.length);
    expect([codesOf(made).includes('STREAM_MISMATCH'), attemptsOf(next)]).toEqual([true, [2]]);
  });
});

describe('permissions', () => {
  test('an account that may keep no notes is warned, and still retries and makes letters', async () => {
    await store('Ada');
    const made = await readerAs('narrow', { maxAttempts: 2, retryDelay: 20, concurrency: 2 });
    made.messenger.on(BallKicked, throwing(new Error('Wide')));
    await made.link.ready;
    await drained();
    expect([warningsOf(made), codesOf(made), attemptsOf(made)]).toEqual([
      ['WEAK_SETTING'],
      ['Wide', 'Wide', 'DEAD_LETTER'],
      [1, 2],
    ]);
  });

  test('one that may not read is told so', async () => {
    const { errors } = await readerAs('blind');
    await until(() => errors.length);
    expectError(errors[0], 'BRIDGE_FAILED', 'Permissions Violation');
  });
});

describe('a dead letter', () => {
  async function letterOf(message, options?, more?) {
    const made = reader({ maxAttempts: 1, ...options }, more);
    made.messenger.on(message.constructor, throwing(new Error('Wide')));
    await made.link.ready;
    await sender(undefined, more).messenger.sendAsync(message);
    await drained();
    await made.link.close();
    return (await letters())[0];
  }

  test('stays if its consumer is gone, or reads other subjects', async () => {
    const letter = await letterOf(new BallKicked());
    await js.manager.consumers.delete('boo', 'readers');
    expectError(await rejectionOf(letter.retry()), 'NOT_STORED', 'no consumer readers');
    await reader({}, { incoming: Whistle }).link.ready;
    expectError(await rejectionOf(letter.retry()), 'NOT_STORED', 'no consumer readers');
    expect([(await letters()).length, await storedCount()]).toEqual([1, 1]);
  });

  test('comes back if the consumer passes over its class', async () => {
    const letter = await letterOf(new BallKicked());
    await js.manager.consumers.delete('boo', 'readers');
    await reader({}, { types: [Whistle, classNamed('Flag')] }).link.ready;
    await letter.retry();
    await drained();
    expect(await letters()).toMatchObject([{ id: letter.id, fields: { player: 'Ada' } }]);
  });

  test('has its type as on the wire, and as its class has it', async () => {
    const Free = classNamed('Free_kické', BallKicked);
    expect(await letterOf(new Free(), {}, { types: Free })).toMatchObject({
      type: 'Ball.BallKicked.Free-005fkick-00e9',
      typeName: 'Ball.BallKicked.Free_kické',
    });
  });

  test('is made early of a message that would expire before its next attempt', async () => {
    const options = { maxAge: 5000, maxAttempts: 5, retryDelay: 10_000 };
    expect(await letterOf(new BallKicked(), options)).toMatchObject({
      attempts: 1,
      error: { message: 'Wide' },
    });
  });
});

test('a message that is handled while the server is down is acknowledged when it is back', async () => {
  const [made, work] = [reader({ maxAttempts: 1 }), gate()];
  made.messenger.on(BallKicked, () => work.promise);
  await store('Ada');
  await until(() => made.heard.length);
  await Promise.all([nextStatus(js.connection, 'disconnect'), nats.server.stop('SIGINT')]);
  work.open();
  await failedRedial(js.connection);
  await nats.restart();
  await until(() => js.connection.info);
  await drained();
  expect([made.heard.length, await letters()]).toEqual([1, []]);
});

test('when the connection comes back, no more run at once than concurrency', async () => {
  const [made, work] = [reader({ concurrency: 3 }), gate()];
  made.messenger.on(BallKicked, () => work.promise);
  await made.link.ready;
  await store('first');
  // A pull lasts 500 ms. The reconnects are spread over one, and the wait below outlasts another.
  for (let times = 0; times < 3; times++) {
    await js.connection.reconnect();
    await sleep(150);
  }
  await store(...upTo(12));
  await until(() => made.heard.length >= 3);
  await sleep(700);
  expect(made.heard).toHaveLength(3);
  work.open();
  await until(() => new Set(playersOf(made)).size === 13);
});
