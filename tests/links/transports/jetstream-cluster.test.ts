// Three servers, with three replicas.
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { jetStreamTransport } from 'boo-messenger/jetstream';
import { startCluster } from '../../support/cluster.js';
import { Whistle } from '../../support/fixtures.js';
import { upTo } from '../../support/jetstream.js';
import { peer } from '../../support/wire.js';
import { liveAWeek } from './week/week.js';

test('links start before there is a leader, and all that they make has the replicas of the stream', async () => {
  const cluster = await startCluster();
  const connection = await connect({ servers: cluster.addresses });
  try {
    const linkWith = async (options, outgoing) => {
      const made = peer(jetStreamTransport(connection, options), { types: Whistle, outgoing });
      await made.link.ready;
      await made.link.close();
      return made.warnings.map(({ message }) => message);
    };
    await linkWith({ replicas: 3 }, Whistle);
    expect(await linkWith({ consumer: 'readers' }, [])).toEqual([]);

    const manager = await jetstreamManager(connection);
    const streams = await manager.streams.list().next();
    const made = [...streams, await manager.consumers.info('boo', 'readers')];
    expect(made.map((info) => 1 + info.cluster.replicas.length)).toEqual([3, 3, 3, 3]);

    // A cluster answers a repeat in its own way while the first copy is on its way to the replicas.
    const { messenger } = peer(jetStreamTransport(connection, { idOf: () => 'one' }), {
      types: Whistle,
    });
    const countAfterSend = () =>
      messenger
        .sendAsync(new Whistle())
        .then(() => manager.streams.info('boo'))
        .then(({ state }) => state.messages);
    expect(await Promise.all(upTo(20).map(countAfterSend))).toEqual(Array(20).fill(1));

    await manager.streams.add({ name: 'old', subjects: ['old-stored.>'], num_replicas: 3 });
    await manager.streams.add({ name: 'old-dead', subjects: ['_DEAD.old.*'] });
    expect(await linkWith({ stream: 'old', consumer: 'readers' }, [])).toEqual([
      expect.stringMatching(/old-dead.*num_replicas is 1/),
    ]);
  } finally {
    await connection.close();
    await cluster.end();
  }
});

test('an ordinary week loses nothing', async () => {
  const { faults, stored, letters, classes } = await liveAWeek(2026, 10_000);
  expect([faults, stored, classes]).toEqual([
    [],
    10_000,
    ['Express', 'Gift', 'Order', 'Receipt', 'Refund'],
  ]);
  expect(letters).toBeGreaterThan(0);
});
