import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

import { Message } from 'boo-messenger';
import { natsTransport } from 'boo-messenger/nats';
import {
  BallKicked,
  BallMessage,
  classNamed,
  expectError,
  expectRefusal,
  throwing,
  Whistle,
} from '../../support/fixtures.js';
import { useNats } from '../../support/nats.js';
import { run } from '../../support/processes.js';
import { Data, everything, peer, until } from '../../support/wire.js';

const nats = useNats();
const { connected, localPeer } = nats;
const children = [];
afterEach(() => children.splice(0).forEach((child) => child.kill()));

async function startPeer(options = {}) {
  const child = fork(
    join(__dirname, 'programs/nats-peer.cjs'),
    [JSON.stringify({ server: nats.server.address, ...options })],
    { execArgv: [] },
  );
  children.push(child);
  const said = { heard: [], error: [], status: [], received: [] };
  child.on('message', (report) =>
    Object.entries(report).forEach(([key, value]) => said[key].push(value)),
  );
  await until(() => said.status.length);
  const close = async (send?, errors = []) => {
    child.send({ send, close: true });
    expect([(await once(child, 'close'))[0], said.error]).toEqual([0, errors]);
  };
  return { ...said, send: (...send) => child.send({ send }), close };
}

const kicks = (from, count) => Array.from({ length: count }, (_, i) => ['BallKicked', from + i]);
const texts = (messages) => messages.map((message) => message.join(' '));

describe('between processes', () => {
  test('fan-out: each gets its families once and in order, and the server keeps the rest away', async () => {
    const [sender, all, balls] = await Promise.all(
      [{}, {}, { incoming: ['Ball', 'BallKicked'] }].map(startPeer),
    );
    const sent = [['Whistle', 0], ['Ball', 1], ...kicks(2, 1000)];
    await sender.close(sent);
    await Promise.all([all.close(), balls.close()]);
    expect([sender.heard, all.heard, balls.heard]).toEqual([sent, sent, sent.slice(1)].map(texts));
    expect(balls.received).toEqual([sent.length - 1]);
  });

  test('a queue group handles every message exactly once, though a member leaves midway', async () => {
    const sender = await startPeer({ incoming: [] });
    const workers = await Promise.all(
      [1, 2, 3].map(() =>
        startPeer({ queue: 'referees', incoming: ['Ball'], outgoing: ['Whistle'] }),
      ),
    );
    sender.send(...kicks(0, 3000));
    await until(() => workers[0].heard.length);
    sender.send(...kicks(3000, 3000));
    await workers[0].close();
    await sender.close(kicks(6000, 1000));
    await Promise.all(workers.slice(1).map((worker) => worker.close()));
    expect(workers.flatMap(({ heard }) => heard).sort()).toEqual(texts(kicks(0, 7000)).sort());
    expect(workers.map(({ heard }) => heard.length > 0)).toEqual([true, true, true]);
  });

  test('an older receiver gets a newer subclass as its ancestor', async () => {
    const [sender, old, current] = await Promise.all([{}, { old: true }, {}].map(startPeer));
    await sender.close([['PenaltyKicked', 1]]);
    await Promise.all([old.close(), current.close()]);
    expect([old.heard, current.heard]).toEqual([['BallKicked 1'], ['PenaltyKicked 1']]);
  });

  test('delivery resumes after the server restarts', async () => {
    const [sender, receiver] = await Promise.all([startPeer(), startPeer()]);
    sender.send(['Whistle', 1]);
    await until(() => receiver.heard.length);
    await nats.restart();
    await until(() => sender.status.length > 1 && receiver.status.length > 1);
    const told = [expect.stringContaining('connection was lost')];
    await sender.close([['Whistle', 2]], told);
    await receiver.close([], told);
    expect(receiver.heard).toEqual(['Whistle 1', 'Whistle 2']);
  });

  test('the example runs the referee in a second process', () => {
    const args = ['--require', 'tsx/cjs', 'examples/remote-referee/nats.ts', nats.server.address];
    expect(run(process.execPath, args, { timeout: 60_000 })).toBe(
      'Referee: out, last touched by Bo.\nReferee: goal for the Reds.\nThe referee saw 2 kicks: Reds 1 - 0 Blues.\n',
    );
  });
});

test('every sort of value survives, between two links on one connection', async () => {
  const connection = await connected();
  const [a, b] = await Promise.all([1, 2].map(() => localPeer({ types: Data }, {}, connection)));
  const sent = [
    new Data(everything()),
    new Data({ bytes: new Uint8Array(900_000).fill(7) }),
    new Data({ last: true }),
  ];
  for (const message of sent) a.messenger.send(message);
  await until(() => b.heard.length === 3);
  expect([b.heard[0], b.heard[1].bytes.every((byte) => byte === 7)]).toStrictEqual([sent[0], true]);
  expect([a.heard.length, a.errors, b.errors]).toEqual([3, [], []]);
});

test('a name cannot change what a subject matches, and prefixes keep applications apart', async () => {
  const names = ['*', '>', 'Ball.BallKicked', 'a b', '_', 'x\r\nPUB boo.Whistle._ 0'];
  const odd = names.map((messageName) => Object.assign(classNamed('Odd'), { messageName }));
  const connection = await connected();
  const receivers = await Promise.all(odd.map((types) => localPeer({ types }, {}, connection)));
  const elsewhere = await localPeer({ types: Message }, { prefix: 'other.app' }, connection);
  const sender = await localPeer({ types: Message, incoming: [] });
  for (const Type of [BallKicked, Whistle, ...odd]) sender.messenger.send(new Type());
  await sender.link.close();
  await connection.flush();
  expect(receivers.map(({ heard }) => heard.map((each) => each.constructor))).toEqual(
    odd.map((Type) => [Type]),
  );
  expect([connection.stats().inMsgs, elsewhere.heard]).toEqual([odd.length, []]);
});

test('junk on the subject and a handler that throws are reported, and the link carries on', async () => {
  const connection = await connected();
  const receiver = await localPeer({ types: Whistle });
  const sender = await localPeer({ types: Whistle }, {}, connection);
  receiver.messenger.on(Whistle, throwing(new Error('bad')), { once: true });
  connection.publish('boo.Whistle._', 'junk');
  sender.messenger.send(new Whistle());
  sender.messenger.send(new Whistle());
  await until(() => receiver.heard.length === 2);
  expectError(receiver.errors[0], 'MALFORMED', 'boo.Whistle._');
  expect(receiver.errors[1].message).toBe('bad');
});

test('what is taken in while closing is still answered', async () => {
  const types = [BallKicked, Whistle];
  const connection = await connected();
  const worker = await localPeer(
    { types, incoming: BallKicked, outgoing: Whistle },
    { queue: 'q' },
    connection,
  );
  const boss = await localPeer({ types }, {}, connection);
  worker.messenger.on(BallKicked, () => worker.messenger.send(new Whistle()));
  boss.messenger.send(new BallKicked());
  await worker.link.close();
  await until(() => boss.heard.length === 2);
  expect(boss.heard).toEqual([new BallKicked(), new Whistle()]);
});

test('with the server away, close rejects rather than hangs; a closed connection is reported', async () => {
  const connection = await connected({ reconnectTimeWait: 20, maxReconnectAttempts: -1 });
  const [a, b] = await Promise.all([1, 2].map(() => localPeer({ types: Whistle }, {}, connection)));
  await nats.server.stop();
  await expect(a.link.close()).rejects.toThrow();
  await connection.close();
  await b.link.closed;
  b.messenger.send(new Whistle());
  await b.link.close();
  expect(b.errors.map(({ code }) => code)).toEqual(['BRIDGE_FAILED', 'BRIDGE_CLOSED']);
});

test('bad input is refused at the call', async () => {
  const connection = await connected();
  const queued = (options) => () =>
    peer(natsTransport(connection, { queue: 'q' }), {
      types: [BallMessage, BallKicked],
      ...options,
    });
  expectRefusal(() => natsTransport(Promise.resolve(connection)), 'BAD_ARGUMENT', 'connect()');
  for (const prefix of ['', 'a.*', 'a b', 'a.'])
    expectRefusal(() => natsTransport(connection, { prefix }), 'BAD_OPTION');
  for (const options of [{}, { incoming: BallKicked }, { outgoing: BallKicked }]) {
    expectRefusal(queued(options), 'BAD_OPTION', '"queue"', 'both in and out');
  }
});
