// Users' wrappers around the transports for NATS and JetStream.
import { jetStreamTransport } from 'boo-messenger/jetstream';
import { natsTransport } from 'boo-messenger/nats';
import {
  BallKicked,
  expectError,
  expectRefusal,
  GetScore,
  rejectionOf,
} from '../../support/fixtures.js';
import { playersOf, types, useLinks } from '../../support/jetstream.js';
import { peer, until } from '../../support/wire.js';
import { wrappers } from '../../support/wrappers.js';

const { js, reader, storedCount } = useLinks();

describe.each(wrappers)('a wrapper that %s', (_, wrap) => {
  test('sees each message on NATS, and keeps requests', async () => {
    const seen = [];
    const all = [BallKicked, GetScore];
    const far = peer(natsTransport(js.connection), { types: all, answers: GetScore });
    const transport = wrap(natsTransport(js.connection), ({ fields }) => seen.push(fields.player));
    const near = peer(transport, { types: all, asks: GetScore });
    far.messenger.respond(GetScore, () => playersOf(far).length);
    await Promise.all([near.link.ready, far.link.ready]);
    near.messenger.send(new BallKicked('Ada'));
    expect([await near.messenger.requestAsync(new GetScore()), seen]).toEqual([1, ['Ada']]);
    await near.link.close();
  });

  test('sees each message on JetStream, where sendAsync still waits until it is stored', async () => {
    const seen = [];
    const durable = jetStreamTransport(js.connection, {
      idOf: (kick) => kick instanceof BallKicked && kick.player,
    });
    const { messenger, link } = peer(
      wrap(durable, ({ fields }) => seen.push(fields.player)),
      { types },
    );
    for (const player of ['Ada', 'Bob', 'Ada']) await messenger.sendAsync(new BallKicked(player));
    expect([seen, await storedCount()]).toEqual([['Ada', 'Bob', 'Ada'], 2]);

    await js.manager.streams.update('boo', { max_msg_size: 1 });
    expectError(await rejectionOf(messenger.sendAsync(new BallKicked('Cy'))), 'NOT_STORED');
    await link.close();
  });

  test('is refused requests on JetStream before anything is made on the server', async () => {
    const transport = wrap(jetStreamTransport(js.connection), () => {});
    expectRefusal(
      () => peer(transport, { types: GetScore, asks: GetScore }),
      'BAD_OPTION',
      'cannot carry requests',
    );
    const other = peer(jetStreamTransport(js.connection, { stream: 'other', prefix: 'other' }), {
      types,
    });
    await other.link.ready;
    expect(await js.manager.streams.names().next()).toEqual(['other']);
    await other.link.close();
  });
});

function durableSenderWith(send) {
  const transport = jetStreamTransport(js.connection);
  function open(host) {
    const inner = transport.open(host);
    return { ...inner, send: (envelope) => send(envelope, inner) };
  }
  return peer({ open }, { types });
}

test('sendAsync waits for a wrapper that changes a message and passes it on later', async () => {
  const { messenger, link } = durableSenderWith((envelope, inner) => {
    setTimeout(() => inner.send({ ...envelope, fields: { player: 'Changed' } }), 20);
  });
  await messenger.sendAsync(new BallKicked('Ada'));
  expect(await storedCount()).toBe(1);
  const reading = reader();
  await until(() => reading.heard.length > 0);
  expect(playersOf(reading)).toEqual(['Changed']);
  await Promise.all([link.close(), reading.link.close()]);
});

test('sendAsync rejects if a wrapper drops the message', async () => {
  const { messenger, link } = durableSenderWith(() => {});
  expectError(
    await rejectionOf(messenger.sendAsync(new BallKicked())),
    'NOT_STORED',
    'wrapper',
    '"filter"',
  );
  await link.close();
});

test('close waits for a message that a wrapper is delaying', async () => {
  const { messenger, link, errors } = durableSenderWith((envelope, inner) => {
    setTimeout(() => inner.send(envelope), 100);
  });
  await link.ready;
  messenger.send(new BallKicked());
  await link.close();
  expect([await storedCount(), errors]).toEqual([1, []]);
});
