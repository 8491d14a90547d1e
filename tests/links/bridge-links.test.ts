// Handshakes, rings, other kinds of port, and the values of version 2.
import { EventEmitter } from 'node:events';
import { BroadcastChannel } from 'node:worker_threads';
import { Messenger, waitFor } from 'boo-messenger';
import { bridge, portTransport } from 'boo-messenger/bridge';
import {
  BallKicked,
  expectError,
  expectRefusal,
  rejectionOf,
  throwing,
  thrownBy,
  tick,
  Whistle,
} from '../support/fixtures.js';
import { channel, closePorts, flushPorts, pair, ports } from '../support/ports.js';
import { Data, expectExtras, extras, fedWithValues, peer, until } from '../support/wire.js';

afterEach(closePorts);

async function crossed(fields) {
  const [a, b] = pair({ types: Data });
  a.messenger.send(new Data(fields));
  return { message: await waitFor(b.messenger, Data), ...a };
}

describe('values', () => {
  test('an Error, a RegExp and an ArrayBuffer arrive', async () => {
    const sent = extras();
    const { message } = await crossed({
      ...sent,
      all: new AggregateError([new TypeError('one')], 'Several'),
    });
    expectExtras(message);
    expect([message.error.stack, String(message.all), message.all.errors.map(String)]).toEqual([
      sent.error.stack,
      'AggregateError: Several',
      ['TypeError: one'],
    ]);
  });

  test('a transport of your own is not given them', () => {
    const { messenger, errors } = fedWithValues({ types: Data });
    messenger.send(new Data(extras()));
    expectError(errors[0], 'CANNOT_CROSS', '"error" of Data');
  });

  test('an instance with toJSON arrives as what that gives, with no warning', async () => {
    class Money {
      #cents = 250n;
      toJSON() {
        return { cents: this.#cents };
      }
    }
    const { message, warnings } = await crossed({ price: new Money() });
    expect([message.price, warnings]).toEqual([{ cents: 250n }, []]);
  });

  test('the sender is told once of each class that does not arrive whole', async () => {
    class Secret extends Data {
      #code = 1;
      get code() {
        return this.#code;
      }
    }
    class Squad extends Set {}
    const [a, b] = pair({ types: Data });
    for (let i = 0; i < 2; i++) a.messenger.send(new Secret({ squad: new Squad([1]) }));
    await until(() => b.heard.length === 2);
    expect(a.warnings).toHaveLength(2);
    expectError(a.warnings[0], 'ARRIVES_CHANGED', 'Secret', '#private');
    expectError(a.warnings[1], 'ARRIVES_CHANGED', 'Squad');
  });
});

describe('each messenger gets each message once', () => {
  function mesh(size, edges) {
    const messengers = Array.from({ length: size }, () => new Messenger());
    for (const edge of edges) {
      channel().forEach((port, end) =>
        bridge(messengers[edge[end]], portTransport(port), { types: BallKicked }),
      );
    }
    return messengers;
  }

  /** What each has heard, once one of them has sent these and nothing more is on its way. */
  async function heardAfter(messengers, messages) {
    const heard = messengers.map(() => []);
    messengers.forEach((messenger, i) =>
      messenger.on(BallKicked, ({ player }) => heard[i].push(player)),
    );
    for (const message of messages) messengers[0].send(message);
    await until(() => heard.every((list) => list.length >= messages.length));
    await flushPorts();
    return heard;
  }

  test.each([
    [
      'a ring',
      3,
      [
        [0, 1],
        [1, 2],
        [2, 0],
      ],
    ],
    [
      'a ring that the sender is outside of',
      4,
      [
        [0, 1],
        [1, 2],
        [2, 3],
        [3, 1],
      ],
    ],
    [
      'two bridges between one pair',
      2,
      [
        [0, 1],
        [0, 1],
      ],
    ],
  ])('in %s, in a long burst too', async (_, size, edges) => {
    const players = Array.from({ length: 9000 }, (_, i) => i);
    const heard = await heardAfter(
      mesh(size, edges),
      players.map((player) => new BallKicked(player)),
    );
    expect(heard).toEqual(Array(size).fill(players));
  });

  test('with two links to one channel, and a message that is sent twice', async () => {
    const messengers = [new Messenger(), new Messenger()];
    for (const messenger of [...messengers, ...messengers]) {
      ports.push(new BroadcastChannel('boo-ring'));
      bridge(messenger, portTransport(ports.at(-1)), { types: BallKicked });
    }
    const reused = Object.freeze(new BallKicked());
    expect(await heardAfter(messengers, [reused, reused])).toEqual(Array(2).fill(['Ada', 'Ada']));
  });
});

describe('handshake', () => {
  /** A port whose other side drops what comes, as a browser's does before it listens. */
  function deafAtFirst() {
    const [near, far] = channel();
    far.on('message', () => {});
    return [peer(portTransport(near, { handshake: true }), { types: BallKicked }), far];
  }

  test.each([[true], [false]])(
    'holds messages for a late side, whose own option is %p',
    async (handshake) => {
      const [a, far] = deafAtFirst();
      a.messenger.send(new BallKicked('early'));
      await flushPorts();
      expect(await Promise.race([a.link.ready, tick().then(() => 'waiting')])).toBe('waiting');
      const b = peer(portTransport(far, { handshake }), { types: BallKicked });
      await Promise.all([a.link.ready, b.link.ready]);
      a.messenger.send(new BallKicked('late'));
      await until(() => b.heard.length === 2);
      expect(b.heard.map(({ player }) => player)).toEqual(['early', 'late']);
    },
  );

  test('holds 10,000, and says so if they are never sent', async () => {
    const [{ messenger, link, errors }] = deafAtFirst();
    for (let i = 0; i <= 10_000; i++) messenger.send(new BallKicked());
    await link.close();
    expectError(await rejectionOf(link.ready), 'BRIDGE_CLOSED', 'before it was ready');
    expect(errors).toHaveLength(2);
    expectError(errors[0], 'QUEUE_FULL', 'link.ready');
    expectError(errors[1], 'BRIDGE_CLOSED', '10000 held');
  });
});

test.each([
  ['close', ({ link }) => link.close()],
  ['disposal', ({ messenger }) => messenger.dispose()],
  ['the end of its port', (_, port) => port.close()],
])('link.closed resolves after %s', async (_, end) => {
  const [a, , port] = pair({ types: Whistle });
  expect(await Promise.race([a.link.closed, tick().then(() => 'open')])).toBe('open');
  end(a, port);
  await a.link.closed;
  expect([port.listenerCount('message'), a.errors]).toEqual([0, []]);
});

test("a port in the manner of Electron's MessagePortMain works", async () => {
  const [near, far] = channel();
  const electron = Object.assign(new EventEmitter(), {
    postMessage: (data) => near.postMessage(data),
    start: () => near.on('message', (data) => electron.emit('message', { data, ports: [] })),
  });
  const [main, renderer] = [electron, far].map((port) =>
    peer(portTransport(port), { types: [Whistle, BallKicked] }),
  );
  main.messenger.send(new Whistle());
  renderer.messenger.send(new BallKicked());
  await until(() => main.heard.length === 2 && renderer.heard.length === 2);
  electron.emit('close');
  await main.link.closed;
  expect(main.heard).toEqual([new Whistle(), new BallKicked()]);
});

test('a ServiceWorker, and a process with no channel, are refused', () => {
  const serviceWorker = Object.assign(new EventTarget(), {
    scriptURL: '/worker.js',
    postMessage() {},
  });
  expectRefusal(() => portTransport(serviceWorker), 'BAD_ARGUMENT', 'MessageChannel');
  expectRefusal(() => portTransport(new EventEmitter()), 'BAD_ARGUMENT', 'IPC channel');
});

test('an onWarning that throws inside bridge leaves the transport closed', async () => {
  const messenger = new Messenger({ maxListeners: 1, onWarning: throwing('strict') });
  const [port] = channel();
  messenger.on(Whistle, () => {});
  expect(thrownBy(() => bridge(messenger, portTransport(port), { types: Whistle }))).toBe('strict');
  expect(port.listenerCount('message')).toBe(0);
  // Nothing of the link is left to fail later.
  messenger.dispose();
  await tick();
});
