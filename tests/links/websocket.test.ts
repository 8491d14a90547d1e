// A WebSocket as any other bridge, and its life: opening late, dropping, reconnecting and closing.
import { Messenger } from 'boo-messenger';
import { peerOf, portTransport } from 'boo-messenger/bridge';
import { serveClient, webSocketTransport } from 'boo-messenger/websocket';
import { z } from 'zod';
import { isReleased } from '../support/collector.js';
import { expectError, expectRefusal, rejectionOf, throwing } from '../support/fixtures.js';
import { channel, closePorts } from '../support/ports.js';
import {
  Ask,
  Chat,
  clientOn,
  Confirm,
  inStep,
  join,
  joinRaw,
  listen,
  Move,
  plainSocket,
  reconnectingSocket,
  Score,
  startServer,
  types,
  valuesOf,
} from '../support/sockets.js';
import { everything, expectExtras, extras, peer, until } from '../support/wire.js';

afterEach(closePorts);

const codesOf = ({ errors }) => errors.map(({ code }) => code);

test('every value crosses, both ways', async () => {
  const server = await startServer();
  const [ada, bo] = [await join(server), await join(server)];
  ada.messenger.send(new Chat(everything()));
  ada.messenger.send(new Chat(extras()));
  await until(() => bo.heard.length === 2);
  expect(bo.heard[0]).toEqual(new Chat(everything()));
  expectExtras(bo.heard[1]);
});

test('clients hear one another only for a class in both lists, and nobody hears an echo', async () => {
  const server = await startServer();
  const [ada, bo] = [await join(server), await join(server)];
  ada.messenger.send(new Move({ value: 'move' }));
  ada.messenger.send(new Chat({ value: 'chat' }));
  await inStep(ada);
  server.messenger.send(new Score({ value: 'score' }));
  server.messenger.send(new Move({ value: 'local' }));
  await inStep(ada, bo);
  expect(valuesOf(ada.heard)).toEqual(['move', 'chat', 'score']);
  expect(valuesOf(bo.heard)).toEqual(['chat', 'score']);
});

test('an unknown subclass arrives as its parent, through its async schema, in order', async () => {
  class Said extends Chat {
    static schema = z.object({ value: z.string().refine(async (text) => text !== 'rude') });
  }
  class Shouted extends Said {}
  const server = await startServer({ types: [...types, Said] });
  const ada = await join(server, '', { types: [...types, Shouted] });
  for (const value of ['one', 'rude', 'two']) ada.messenger.send(new Shouted({ value }));
  await inStep(ada);
  await until(() => server.heard.length === 2);
  expect(server.heard).toStrictEqual([new Said({ value: 'one' }), new Said({ value: 'two' })]);
  await until(() => ada.errors.length);
  expect([codesOf(server), codesOf(ada)]).toEqual([['SCHEMA_FAILED'], ['SCHEMA_FAILED']]);
});

test.each(['send', 'retain'])(
  'a %s to many clients is encoded once, also when it is refused',
  async (way) => {
    const server = await startServer({ retained: Score, onError: undefined });
    const clients = await Promise.all([1, 2, 3].map(() => join(server, '', { retained: Score })));
    await inStep(...clients);
    const stringify = jest.spyOn(JSON, 'stringify');
    for (const value of ['small', 'é'.repeat(600_000)]) server.messenger[way](new Score({ value }));
    const encodings = stringify.mock.calls.length;
    stringify.mockRestore();
    await inStep(...clients);
    expect([encodings, server.warnings.map(({ code }) => code)]).toEqual([2, ['TOO_LARGE']]);
    expect(clients.map(({ heard }) => valuesOf(heard))).toEqual([['small'], ['small'], ['small']]);
  },
);

describe('peer and filter', () => {
  test('peerOf names the sender of a message and of a request', async () => {
    const server = await startServer();
    server.messenger.respond(Ask, async (request) => peerOf(request));
    const [ada, bo] = [await join(server, 'Ada'), await join(server, 'Bo')];
    bo.messenger.send(new Move({ peer: 'Ada' }));
    expect(await ada.messenger.requestAsync(new Ask())).toBe('Ada');
    await inStep(bo);
    expect([peerOf(server.heard[0]), peerOf(new Move())]).toEqual(['Bo', undefined]);
    expectRefusal(() => peerOf({}), 'NOT_A_MESSAGE');
  });

  test('a filter picks the clients of a message that is changed and sent again', async () => {
    const server = await startServer((name) => ({ filter: ({ to }) => to === name }));
    const clients = [await join(server, 'Ada'), await join(server, 'Bo')];
    const score = new Score();
    for (const to of ['Ada', 'Bo', 'Bo', 'Ada', 'nobody'])
      server.messenger.send(Object.assign(score, { to, value: `${to} ${server.heard.length}` }));
    await inStep(...clients);
    expect(clients.map(({ heard }) => valuesOf(heard))).toEqual([
      ['Ada 0', 'Ada 3'],
      ['Bo 1', 'Bo 2'],
    ]);
  });

  test('a client that joins between two sends of one message gets it as it is then', async () => {
    const server = await startServer();
    await Promise.all([join(server), join(server)]);
    const score = new Score({ value: 1 });
    server.messenger.send(score);
    const late = [await join(server), await join(server)];
    await Promise.all(server.links.slice(0, 2).map((link) => link.close()));
    server.messenger.send(Object.assign(score, { value: 2 }));
    await inStep(...late);
    expect(late.map(({ heard }) => valuesOf(heard))).toEqual([[2], [2]]);
  });

  test('a filter picks the client that is asked', async () => {
    const server = await startServer((name) => ({ filter: ({ to }) => to === name }));
    for (const name of ['Ada', 'Bo'])
      (await join(server, name)).messenger.respond(Confirm, () => name);
    const ask = (to) => server.messenger.requestAsync(Object.assign(new Confirm(), { to }));
    expect(await ask('Bo')).toBe('Bo');
    expectError(await rejectionOf(ask('nobody')), 'NO_RESPONDER');
  });

  test.each([
    ['throws', throwing(new Error('No room')), 'No room'],
    ['is async', async () => false, 'cannot be async'],
  ])('a filter that %s carries nothing, and the others go on', async (_, filter, text) => {
    const server = await startServer((name) => (name === 'Ada' ? { filter } : {}));
    const [ada, bo] = [await join(server, 'Ada'), await join(server, 'Bo')];
    server.messenger.send(new Score({ value: 1 }));
    await inStep(ada, bo);
    expect([ada.heard.length, bo.heard.length]).toEqual([0, 1]);
    expect(server.errors.map(String)).toEqual([expect.stringContaining(text)]);
  });

  test('both work on a port', async () => {
    const [a, b] = channel();
    const near = peer(portTransport(a), { types, filter: ({ value }) => value > 1 });
    const far = peer(portTransport(b), { types, peer: 'page' });
    for (const value of [1, 2]) near.messenger.send(new Move({ value }));
    await until(() => far.heard.length);
    expect([valuesOf(far.heard), peerOf(far.heard[0])]).toEqual([[2], 'page']);
  });
});

describe('a plain socket', () => {
  test('holds messages and requests until it opens', async () => {
    const server = await startServer();
    server.messenger.respond(Ask, () => valuesOf(server.heard));
    const socket = plainSocket(server.url);
    socket.on('open', () => ada.messenger.send(new Move({ value: 2 })));
    const ada = clientOn(socket);
    ada.messenger.send(new Move({ value: 1 }));
    expect((await ada.messenger.requestAsync(new Ask()))[0]).toBe(1);
    await inStep(ada);
    expect(valuesOf(server.heard)).toEqual([1, 2]);
  });

  test('that is turned away rejects ready and requests, and tells what was lost', async () => {
    const server = await listen(() => {}, { verifyClient: () => false });
    const ada = clientOn(plainSocket(server.url));
    ada.messenger.send(new Move());
    const asking = rejectionOf(ada.messenger.requestAsync(new Ask()));
    const error = await rejectionOf(ada.link.ready);
    expectError(error, 'BRIDGE_CLOSED', 'without opening');
    expect(error.cause.message).toContain('401');
    expectError(await asking, 'BRIDGE_CLOSED');
    await ada.link.closed;
    expect(ada.errors.map(String)).toContainEqual(expect.stringContaining('1 held messages'));
  });

  test('that closes ends both links, and only the client is told of a later send', async () => {
    const server = await startServer();
    server.messenger.respond(Ask, () => new Promise(() => {}));
    const ada = await join(server);
    const asking = rejectionOf(ada.messenger.requestAsync(new Ask()));
    await inStep(ada);
    server.dropAll();
    expectError(await asking, 'BRIDGE_CLOSED');
    await Promise.all([ada.link.closed, server.links[0].closed]);
    ada.messenger.send(new Move());
    server.messenger.send(new Score());
    expect([codesOf(ada).at(-1), server.errors]).toEqual(['BRIDGE_CLOSED', []]);
  });

  test('that has closed already gives a link that ends', async () => {
    const ada = await join(await startServer());
    ada.socket.terminate();
    const { link } = clientOn(ada.socket);
    expectError(await rejectionOf(link.ready), 'BRIDGE_CLOSED');
  });

  test('stays open when its link closes, and may carry other traffic', async () => {
    const server = await startServer();
    const ada = await join(server);
    for (const other of ['ping', '{"type":"mine"}', Buffer.from([1])]) {
      ada.socket.send(other);
      server.sockets[0].send(other);
    }
    await inStep(ada);
    await Promise.all([ada.link.close(), server.links[0].close()]);
    expect([ada.errors, server.errors, ada.socket.readyState]).toEqual([[], [], 1]);
  });

  test('may have a link for each of two messengers', async () => {
    const server = await startServer({ answers: [] });
    const ada = await join(server);
    const lobby = new Messenger();
    lobby.respond(Ask, () => 'lobby');
    serveClient(lobby, server.sockets[0], { types, incoming: [], outgoing: [], answers: Ask });
    ada.messenger.send(new Move());
    expect(await ada.messenger.requestAsync(new Ask())).toBe('lobby');
    expect([server.heard.length, ada.errors]).toEqual([1, []]);
  });

  test("answers a request once, though its responder closes the socket's other link", async () => {
    const server = await startServer({ answers: [] });
    const ada = await join(server);
    const lobby = new Messenger();
    const leaveRoom = jest.fn(() => void server.links[0].close());
    lobby.respond(Ask, leaveRoom);
    serveClient(lobby, server.sockets[0], { types, incoming: [], outgoing: [], answers: Ask });
    await ada.messenger.requestAsync(new Ask());
    await inStep(ada);
    expect(leaveRoom).toHaveBeenCalledTimes(1);
  });

  test('between peers, drops and reports what the other side does not read', async () => {
    const server = await listen((socket) => socket.pause());
    const ada = await join(server, '', {}, { maxBuffered: 1000 });
    for (let i = 0; i < 100; i++) ada.messenger.send(new Move({ value: 'x'.repeat(500_000) }));
    expect(new Set(codesOf(ada))).toEqual(new Set(['QUEUE_FULL']));
    expect(ada.socket.bufferedAmount).toBeLessThan(600_000);
  });

  test('refuses a frame that is too large in UTF-8 before it leaves', async () => {
    const server = await startServer();
    const ada = await join(server);
    ada.messenger.send(new Move({ value: 'é'.repeat(600_000) }));
    await inStep(ada);
    expect([codesOf(ada), server.errors]).toEqual([['TOO_LARGE'], []]);
  });
});

describe('a socket that reconnects', () => {
  test('keeps its link, fails the requests on their way, and holds what is sent meanwhile', async () => {
    const server = await startServer();
    const never = server.messenger.respond(Ask, () => new Promise(() => {}));
    const ada = clientOn(reconnectingSocket(server.url));
    const asking = rejectionOf(ada.messenger.requestAsync(new Ask()));
    await inStep(ada);
    never.unsubscribe();
    server.dropAll();
    expectError(await asking, 'BRIDGE_FAILED', 'connection was lost');
    ada.messenger.send(new Move({ value: 'meanwhile' }));
    await inStep(ada);
    expect([valuesOf(server.heard), server.links.length]).toEqual([['meanwhile'], 2]);
  });

  test('may hold as much as the server takes at once, and no more', async () => {
    const server = await startServer();
    const ada = clientOn(reconnectingSocket(server.url, { startClosed: true }));
    for (let i = 0; i <= 10_000; i++) ada.messenger.send(new Move({ value: 'x'.repeat(700) }));
    ada.socket.reconnect();
    await ada.link.ready;
    await inStep(ada);
    expect([server.heard.length, server.errors, codesOf(ada)]).toEqual([
      10_000,
      [],
      ['QUEUE_FULL'],
    ]);
  });

  test('ends its link when it is closed, also between two attempts', async () => {
    const server = await startServer();
    const ada = clientOn(reconnectingSocket(server.url));
    await ada.link.ready;
    const bo = clientOn(reconnectingSocket(server.url));
    for (const { socket } of [ada, bo]) socket.close();
    await Promise.all([ada.link.closed, bo.link.closed]);
    expectError(await rejectionOf(bo.link.ready), 'BRIDGE_CLOSED');
  });
});

test('a client that has left is let go, though a message of its is retained', async () => {
  const server = await startServer();
  await join(server);
  const ada = await joinRaw(server);
  ada.send({ boo: 1, type: 'Data.Chat', fields: {} });
  await until(() => server.heard.length);
  server.messenger.retain(server.heard[0]);
  ada.socket.close();
  await server.links.pop().closed;
  expect(await isReleased(() => server.sockets.pop())).toBe(true);
});

test('bad arguments are refused with the fix', async () => {
  const { socket } = await join(await startServer());
  const serve = (options) => () => serveClient(new Messenger(), socket, { types, ...options });
  const none = { incoming: [], outgoing: [] };
  expectRefusal(() => webSocketTransport('ws://a'), 'BAD_ARGUMENT', 'a WebSocket');
  expectRefusal(() => webSocketTransport(socket, { maxByte: 1 }), 'BAD_OPTION', 'maxBytes');
  expectRefusal(serve({ incoming: Move }), 'BAD_OPTION', '"incoming" and "outgoing"');
  expectRefusal(serve({ ...none, maxRequests: 10_001 }), 'BAD_OPTION', 'from 1 to 10000');
  expectRefusal(serve({ ...none, retained: Score }), 'BAD_OPTION', 'Score', 'neither sent out');
});
