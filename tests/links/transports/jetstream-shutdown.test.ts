// What a closing link owes to the messages that it is handling, and to what their handlers send.
import { bridge } from 'boo-messenger/bridge';
import { deliveryOf, jetStreamTransport } from 'boo-messenger/jetstream';
import { natsTransport } from 'boo-messenger/nats';
import { BallKicked, expectError, gate, rejectionOf, Whistle } from '../../support/fixtures.js';
import { attemptsOf, codesOf, playersOf, upTo, useLinks } from '../../support/jetstream.js';
import { closeIdleLink, nextStatus } from '../../support/nats.js';
import { Data, peer, until } from '../../support/wire.js';

const { nats, js, reader, secondLink, store, storedCount, drained, letters } = useLinks();

/** One messenger that consumes kicks, and answers each with a whistle once `work` is opened. */
async function referee({ way = 'sendAsync', connection = js.connection, ...options } = {}) {
  const made = reader({ maxAttempts: 1, ...options }, { incoming: BallKicked });
  const sending = secondLink(made, {}, { outgoing: Whistle }, connection);
  const work = gate();
  made.messenger.on(BallKicked, async () => {
    await work.promise;
    await made.messenger[way](new Whistle());
  });
  await Promise.all([made.link.ready, sending.ready]);
  return { ...made, sending, work };
}

async function nextProcess(options?) {
  const made = reader({ maxAttempts: 1, ...options }, { incoming: BallKicked });
  await until(() => made.heard.length);
  return made;
}

describe.each(['sendAsync', 'send'])('a follow-up by %s', (way) => {
  test.each([
    ['together', ({ link, sending }) => Promise.all([sending.close(), link.close()])],
    ['sender first', ({ link, sending }) => sending.close().then(link.close)],
    ['consumer first', ({ link, sending }) => link.close().then(sending.close)],
  ])('is stored when the links close %s', async (_, close) => {
    const made = await referee({ way });
    await store('Ada');
    await until(() => made.heard.length);
    const closing = close(made);
    await closeIdleLink(js.connection);
    made.work.open();
    await closing;
    expect([await storedCount(), codesOf(made)]).toEqual([2, []]);
    await drained();

    await made.messenger.sendAsync(new Whistle());
    expect(await storedCount()).toBe(2);
  });

  test('is stored for a message that comes between the two closes', async () => {
    const made = await referee({ way });
    await made.sending.close();
    await made.messenger.sendAsync(new Whistle());
    made.work.open();
    await store('Ada');
    await drained();
    expect(await storedCount()).toBe(2);
  });

  test('brings its cause again if its own connection has closed', async () => {
    const connection = await nats.connected();
    const made = await referee({ way, connection });
    await store('Ada');
    await until(() => made.heard.length);
    await made.sending.close();
    await connection.close();
    const closing = made.link.close();
    made.work.open();
    await closing;
    expect([playersOf(await nextProcess()), await letters()]).toEqual([['Ada'], []]);
  });

  test('brings its cause again if the server refuses it', async () => {
    const limit = { max_msgs: 1, discard: 'new' };
    await js.manager.streams.add({ name: 'boo', subjects: ['boo-stored.>'], ...limit });
    const made = await referee({ way, maxAttempts: 2 });
    made.work.open();
    await store('Ada');
    await drained();
    expect(await letters()).toMatchObject([
      { attempts: 2, error: { message: expect.stringContaining('maximum messages') } },
    ]);
  });
});

test.each([
  ['NATS', 'JetStream'],
  ['JetStream', 'NATS'],
  ['NATS', 'NATS'],
])('a follow-up from %s to %s crosses when both links close together', async (from, to) => {
  const transport = (name, consumer?) =>
    name === 'NATS'
      ? natsTransport(js.connection)
      : jetStreamTransport(js.connection, { consumer });
  const player = peer(transport(from), { types: BallKicked });
  const crowd = peer(transport(to, 'crowd'), { types: Whistle, outgoing: [] });
  const { messenger, link, heard } = peer(transport(from, 'readers'), {
    types: BallKicked,
    outgoing: [],
  });
  const sending = bridge(messenger, transport(to), { types: Whistle, incoming: [] });
  const work = gate();
  messenger.on(BallKicked, () => work.promise.then(() => messenger.sendAsync(new Whistle())));
  await Promise.all([crowd.link.ready, link.ready, sending.ready]);
  await player.messenger.sendAsync(new BallKicked());
  await until(() => heard.length);
  const closing = Promise.all([sending.close(), link.close()]);
  await closeIdleLink(js.connection);
  work.open();
  await closing;
  await until(() => crowd.heard.length);
  expect(crowd.heard).toEqual([new Whistle()]);
});

test('a plain send that cannot cross fails no message', async () => {
  const made = await referee();
  made.messenger.on(BallKicked, () => made.messenger.send(new Data({ run() {} })));
  secondLink(made, {}, { outgoing: Data });
  made.work.open();
  await store('Ada');
  await drained();
  expect([codesOf(made), await letters()]).toEqual([['CANNOT_CROSS'], []]);
});

test.each(['before', 'after'])(
  'a sending link that is replaced %s it closes stores nothing more',
  async (when) => {
    const made = await referee();
    if (when === 'after') await made.sending.close();
    await secondLink(made, {}, { outgoing: Whistle }).ready;
    await made.sending.close();
    made.work.open();
    await store('Ada');
    await drained();
    expect(await storedCount()).toBe(2);
  },
);

test('when close gives up on a handler, its signal aborts and its message comes again', async () => {
  const made = await referee({ ackWait: 500 });
  await store('Ada');
  await until(() => made.heard.length);
  await made.sending.close();
  expectError(await rejectionOf(made.link.close()), 'TIMEOUT', 'will come again');
  expect(deliveryOf(made.heard[0]).signal.aborted).toBe(true);
  made.work.open();
  expect([playersOf(await nextProcess()), await letters()]).toEqual([['Ada'], []]);
});

test('disposing the messenger makes no dead letter, however many handlers it fails', async () => {
  const made = await referee();
  made.messenger.on(BallKicked, () =>
    made.work.promise.then(() => made.messenger.send(new Whistle())),
  );
  await store('Ada');
  await until(() => made.heard.length);
  made.messenger.dispose();
  made.work.open();
  await made.link.closed;
  expect([playersOf(await nextProcess()), await letters()]).toEqual([['Ada'], []]);
});

test.each([
  ['whose handlers are gone', ({ link }, handler) => [link.close(), handler.unsubscribe()]],
  ['whose messenger is disposed', ({ messenger }) => messenger.dispose()],
])('what reaches a closing link %s is left for the next, at no cost', async (_, end) => {
  const made = reader({ maxAttempts: 3 });
  const handler = made.messenger.on(BallKicked, () => {});
  await made.link.ready;
  end(made, handler);
  await store('Ada');
  await made.link.closed;
  const next = reader();
  await until(() => next.heard.length);
  expect(attemptsOf(next)).toEqual([1]);
});

test.each(['close', 'drain'])('a link ends quietly with its connection, by %s', async (way) => {
  const made = reader();
  await made.link.ready;
  await js.connection[way]();
  await made.link.closed;
  expect(codesOf(made)).toEqual([]);
});

test('closing while the server is down says what is at risk', async () => {
  const links = [reader().link, peer(natsTransport(js.connection), { types: Whistle }).link];
  await Promise.all(links.map((link) => link.ready));
  await Promise.all([nextStatus(js.connection, 'disconnect'), nats.server.stop()]);
  const errors = await Promise.all(links.map((link) => rejectionOf(link.close())));
  expectError(errors[0], 'BRIDGE_FAILED', 'may come again');
  expectError(errors[1], 'BRIDGE_FAILED', 'may be lost');
});

test('15 clean restarts during 2,000 messages cost no attempt, and keep the order', async () => {
  const storing = store(...upTo(2000));
  const handled = [];
  for (let restarts = 0; restarts <= 15; restarts++) {
    const { messenger, link } = reader({ maxAttempts: 1 });
    messenger.on(BallKicked, ({ player }) => void handled.push(player));
    const goal = restarts === 15 ? 2000 : Math.min(handled.length + 20, 2000);
    await until(() => handled.length >= goal);
    await link.close();
  }
  await storing;
  expect([handled, await letters()]).toEqual([upTo(2000), []]);
});
