import { Messenger } from 'boo-messenger';
import { bridge, portTransport } from 'boo-messenger/bridge';
import { webSocketTransport } from 'boo-messenger/websocket';
import { expectError, expectRefusal } from '../support/fixtures.js';
import { channel, closePorts } from '../support/ports.js';
import {
  Ask,
  Chat,
  Confirm,
  listen,
  plainSocket,
  Score,
  types,
  valuesOf,
} from '../support/sockets.js';
import { everything, peer, until } from '../support/wire.js';
import { wrappers } from '../support/wrappers.js';

afterEach(closePorts);

const near = { types, asks: Ask, answers: Confirm, retained: Score };
const far = { types, asks: Confirm, answers: Ask, retained: Score };

/** Each gives the near end's transport, and a promise of the far end. */
const transports = Object.entries({
  'a port': async (options?) => {
    const [a, b] = channel();
    return [portTransport(a, options), Promise.resolve(peer(portTransport(b), far))];
  },
  'a WebSocket': async (options?) => {
    let connected;
    const other = new Promise((resolve) => (connected = resolve));
    const { url } = await listen((socket) => connected(peer(webSocketTransport(socket), far)));
    return [webSocketTransport(plainSocket(url), options), other];
  },
});

describe.each(transports)('around %s', (_, connect) => {
  async function linked(wrap, options?) {
    const [transport, other] = await connect(options);
    const seen = [];
    const a = peer(
      wrap(transport, (envelope) => seen.push(envelope)),
      near,
    );
    await a.link.ready;
    return { a, b: await other, seen };
  }

  const passThrough = [
    'passes open through',
    (transport) => ({ open: (host) => transport.open(host) }),
  ];

  describe.each([passThrough, ...wrappers])('a wrapper that %s', (_, wrap) => {
    test('keeps requests, shared state and every value', async () => {
      const { a, b } = await linked(wrap);
      a.messenger.respond(Confirm, () => 'yes');
      b.messenger.respond(Ask, () => 42);
      a.messenger.retain(new Score({ value: 1 }));
      a.messenger.send(new Chat({ value: everything() }));
      expect(await a.messenger.requestAsync(new Ask())).toBe(42);
      expect(await b.messenger.requestAsync(new Confirm())).toBe('yes');
      expect(b.messenger.latest(Score).value).toBe(1);
      expect(valuesOf(b.heard, Chat)).toEqual([everything()]);
      await a.link.close();
      expect([a.errors, b.errors]).toEqual([[], []]);
    });

    test('keeps maxBytes', async () => {
      const { a } = await linked(wrap, { maxBytes: 1000 });
      a.messenger.send(new Chat({ value: 'x'.repeat(1000) }));
      expectError(a.errors[0], 'TOO_LARGE', '1000');
    });
  });

  test.each(wrappers)('a wrapper that %s sees each message once', async (_, wrap) => {
    const { a, b, seen } = await linked(wrap);
    a.messenger.send(new Chat({ value: 1 }));
    await a.messenger.sendAsync(new Chat({ value: 2 }));
    a.messenger.retain(new Score({ value: 3 }));
    await until(() => b.heard.length >= 3);
    expect([seen.map(({ fields }) => fields.value), valuesOf(b.heard)]).toEqual([
      [1, 2, 3],
      [1, 2, 3],
    ]);
  });
});

test('a wrapper that changes a message changes it for its own link alone', async () => {
  const others = {};
  const { url } = await listen(
    (socket, name) => (others[name] = peer(webSocketTransport(socket), { types })),
  );
  const [[, wrap]] = wrappers;
  const censor = (envelope) => (envelope.fields.value = 'censored');
  const messenger = new Messenger();
  const links = [
    wrap(webSocketTransport(plainSocket(`${url}wrapped`)), censor),
    webSocketTransport(plainSocket(`${url}plain`)),
  ].map((transport) => bridge(messenger, transport, { types }));
  await Promise.all(links.map(({ ready }) => ready));
  messenger.send(new Chat({ value: 'whole' }));
  await until(() => others.wrapped.heard.length + others.plain.heard.length === 2);
  expect([valuesOf(others.wrapped.heard), valuesOf(others.plain.heard)]).toEqual([
    ['censored'],
    ['whole'],
  ]);
});

describe('a wrapper with a host of its own', () => {
  const withHost = (port, hostFor) => ({ open: (host) => portTransport(port).open(hostFor(host)) });

  test('answers requests if that is a copy', async () => {
    const [a, b] = channel();
    const asking = peer(portTransport(a), near);
    const answering = peer(
      withHost(b, (host) => ({ ...host })),
      far,
    );
    answering.messenger.respond(Ask, () => 42);
    expect(await asking.messenger.requestAsync(new Ask())).toBe(42);
  });

  test('is told to copy the host if it is to answer, and its transport is closed', () => {
    const [port] = channel();
    const transport = withHost(port, ({ incoming, outgoing, receive, fail }) => ({
      incoming,
      outgoing,
      receive,
      fail,
    }));
    expectRefusal(() => peer(transport, far), 'BAD_ARGUMENT', '"answers"', '{ ...host }');
    expect(port.listenerCount('message')).toBe(0);
  });
});

test.each([{ asks: Ask }, { retained: Score }])(
  "a user's own transport is refused %o, and is closed",
  (needs) => {
    const close = jest.fn();
    const transport = { open: () => ({ send() {}, close }) };
    expectRefusal(
      () => peer(transport, { types, ...needs }),
      'BAD_OPTION',
      'This transport cannot',
    );
    expect(close).toHaveBeenCalledTimes(1);
  },
);

test('a wrapper that holds back a change of shared state on a WebSocket is reported', async () => {
  const transport = webSocketTransport(plainSocket((await listen(() => {})).url));
  const dropping = { open: (host) => ({ ...transport.open(host), send() {} }) };
  const { messenger, link, errors } = peer(dropping, near);
  await link.ready;
  messenger.send(new Chat());
  expect(errors).toEqual([]);
  messenger.retain(new Score());
  expectError(errors[0], 'BRIDGE_FAILED', 'retained Data.Score', '"stamp"');
});
