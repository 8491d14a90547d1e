// Retained state over ports, a BroadcastChannel and sockets. tests/model/state has the races.
import { setTimeout as sleep } from 'node:timers/promises';
import { BroadcastChannel } from 'node:worker_threads';
import { hermes, Messenger } from 'boo-messenger';
import { bridge, peerOf, portTransport } from 'boo-messenger/bridge';
import { resetHermes } from 'boo-messenger/testing';
import { serveClient, webSocketTransport } from 'boo-messenger/websocket';
import { z } from 'zod';
import { expectError, expectRefusal, gate, tick } from '../support/fixtures.js';
import { channel, closePorts, flushPorts, ports } from '../support/ports.js';
import {
  Ask,
  clientOn,
  Dark,
  inStep,
  join,
  joinRaw,
  Light,
  listen,
  Move,
  reconnectingSocket,
  Score,
  startServer,
  Theme,
  types,
  valuesOf,
} from '../support/sockets.js';
import { Data, fedWithBytes, peer, until } from '../support/wire.js';

afterEach(closePorts);

const shared = { types, retained: [Score, Theme] };
const valueOf = ({ messenger }, type = Score) => messenger.latest(type)?.value;
const retain = ({ messenger }, value, type = Score) => messenger.retain(new type({ value }));
const allHave = (sides, value, type?) =>
  until(() => sides.every((side) => valueOf(side, type) === value));

function linked(nearOptions = {}, farOptions = nearOptions) {
  const [a, b] = channel();
  return [
    peer(portTransport(a), { ...shared, ...nearOptions }),
    peer(portTransport(b), { ...shared, ...farOptions }),
  ];
}

/** A new side, on a new link to one that is there. */
function joinByPort({ messenger }, nearOptions = {}, farOptions = {}) {
  const [a, b] = channel();
  bridge(messenger, portTransport(a), { ...shared, ...nearOptions });
  return peer(portTransport(b), { ...shared, ...farOptions });
}

function openTab() {
  const port = new BroadcastChannel('retained');
  ports.push(port);
  return peer(portTransport(port), shared);
}

describe('between peers', () => {
  test('retaining and forgetting cross, in order with messages, and a send is only a send', async () => {
    const [near, far] = linked();
    expect(retain(near, 1)).toBe(true);
    near.messenger.send(new Score({ value: 2 }));
    retain(near, 3, Move);
    await until(() => far.heard.length === 3);
    expect([valueOf(far), valueOf(far, Move)]).toEqual([1, undefined]);
    far.messenger.forget(Data);
    await allHave([near], undefined);
    expect([valuesOf(near.heard), valuesOf(far.heard), valueOf(near, Move)]).toEqual([
      [1, 2, 3],
      [1, 2, 3],
      3,
    ]);
  });

  test('a tab that opens late gets what is current, once, and the others hear nothing', async () => {
    const tabs = [openTab(), openTab()];
    for (const value of [1, 2]) retain(tabs[0], value);
    retain(tabs[0], 'dark', Dark);
    await allHave(tabs, 'dark', Theme);
    tabs[1].messenger.forget(Dark);
    await allHave(tabs, undefined, Theme);
    const late = openTab();
    await allHave([late], 2);
    await flushPorts();
    expect([valuesOf(late.heard), valuesOf(tabs[1].heard)]).toEqual([[2], [1, 2, 'dark']]);
  });

  test('two tabs that retain at once end on one value, also in their handlers', async () => {
    const tabs = [openTab(), openTab(), openTab()];
    const shown = [];
    tabs.forEach((tab, i) => tab.messenger.on(Theme, ({ value }) => (shown[i] = value)));
    await flushPorts();
    retain(tabs[0], 'dark', Dark);
    retain(tabs[1], 'light', Light);
    await until(() => tabs.every((tab) => valueOf(tab, Dark) && valueOf(tab, Light)));
    const winner = valueOf(tabs[0], Theme);
    expect([...tabs.map((tab) => valueOf(tab, Theme)), ...shown]).toEqual(Array(6).fill(winner));
  });

  test('what was retained before the link is a default, and what comes after it holds', async () => {
    const [old] = linked();
    for (let value = 1; value <= 5; value++) retain(old, value);
    for (let value = 1; value <= 5; value++) retain(old, value, Dark);
    const [a, b] = channel();
    const fresh = { messenger: new Messenger() };
    retain(fresh, 'default');
    bridge(old.messenger, portTransport(a), shared);
    bridge(fresh.messenger, portTransport(b), shared);
    retain(fresh, 'chosen', Dark);
    await allHave([old, fresh], 'chosen', Dark);
    await allHave([old, fresh], 5);
  });

  test.each([1, 2])(
    'what a new tab retains or forgets at once holds, with %i open',
    async (count) => {
      const tabs = Array.from({ length: count }, openTab);
      for (let value = 1; value <= 5; value++) retain(tabs[0], value);
      retain(tabs[0], 'dark', Dark);
      await flushPorts();
      const late = openTab();
      retain(late, 'chosen');
      late.messenger.forget(Theme);
      await allHave([...tabs, late], 'chosen');
      await allHave([...tabs, late], undefined, Theme);
      await flushPorts();
      expect([valuesOf(late.heard), valueOf(tabs[0])]).toEqual([['chosen'], 'chosen']);
    },
  );

  test.each([false, true])(
    'state reaches a worker before later messages do, with handshake %p',
    async (handshake) => {
      const [a, b] = channel();
      const page = { messenger: new Messenger() };
      retain(page, 'state');
      bridge(page.messenger, portTransport(a, { handshake }), shared);
      page.messenger.send(new Move({ value: 'message' }));
      const worker = peer(portTransport(b), shared);
      await until(() => worker.heard.length >= 2);
      await flushPorts();
      expect(valuesOf(worker.heard)).toEqual(['state', 'message']);
    },
  );

  test('what a responder retains while its link closes crosses as state', async () => {
    const [near, far] = linked({ asks: Ask }, { answers: Ask });
    far.messenger.respond(Ask, async () => {
      void far.link.close();
      await tick();
      retain(far, 'last');
    });
    await near.messenger.requestAsync(new Ask());
    await far.link.closed;
    retain(far, 'local');
    await flushPorts();
    expect(valueOf(near)).toBe('last');
  });

  test.each([
    ['it takes nothing in', {}, { incoming: [] }],
    ['it is sent nothing', { outgoing: [] }, {}],
  ])('a writer that restarts is heard, though %s', async (_, reading, writing) => {
    const [reader, first] = linked(reading, writing);
    for (let value = 1; value <= 5; value++) retain(first, value);
    await allHave([reader], 5);
    await first.link.close();
    retain(joinByPort(reader, reading, writing), 'restarted');
    await allHave([reader], 'restarted');
    expect(valuesOf(reader.heard)).toEqual([1, 2, 3, 4, 5, 'restarted']);
  });

  test('a subclass passes whole through a side that does not know it', async () => {
    const narrow = { types: [Score, Theme] };
    const [near, middle] = linked({}, narrow);
    const far = joinByPort(middle, narrow);
    retain(near, 'dark', Dark);
    retain(near, 'light', Light);
    await allHave([far], 'light', Light);
    near.messenger.forget(Light);
    await allHave([middle, far], 'dark', Theme);
    expect(middle.messenger.latest(Theme).constructor).toBe(Theme);
  });

  test('a side without the option takes a change as an ordinary message', async () => {
    const [near, far] = linked({}, { retained: undefined });
    retain(near, 1);
    near.messenger.forget(Score);
    await until(() => far.heard.length);
    await flushPorts();
    expect([valuesOf(far.heard), valueOf(far), far.errors]).toEqual([[1], undefined, []]);
  });

  test('a filter holds state back, from a late side too', async () => {
    const filter = ({ value }) => value !== 'private';
    const [near, far] = linked({ filter });
    retain(near, 'private');
    retain(near, 'dark', Dark);
    const late = joinByPort(near, { filter });
    await allHave([far, late], 'dark', Dark);
    expect([valueOf(far), valueOf(late)]).toEqual([undefined, undefined]);
  });

  test('one that async middleware holds back does not undo a newer one', async () => {
    const [near, far] = linked();
    const held = gate();
    far.messenger.use(({ value }, next) => (value === 1 ? held.promise : tick()).then(next));
    for (const value of [1, 2]) retain(near, value);
    await allHave([far], 2);
    held.open();
    await flushPorts();
    expect([valueOf(far), valuesOf(far.heard)]).toEqual([2, [2]]);
  });

  test('what waits for a handshake arrives once, and state is never transferred', async () => {
    const [a, b] = channel();
    const transfer = ({ value }) => [value.buffer];
    const near = peer(portTransport(a, { handshake: true, transfer }), shared);
    retain(near, new Uint8Array(3));
    const far = peer(portTransport(b), shared);
    await until(() => far.heard.length);
    await flushPorts();
    expect([far.heard.length, valueOf(near).length, near.errors]).toEqual([1, 3, []]);
  });

  test('a full socket delays state, and loses only what is out of date', async () => {
    let far, farSocket;
    const server = await listen((socket) => {
      far = peer(webSocketTransport((farSocket = socket)), shared);
      socket.pause();
    });
    const near = await join(server, '', shared, { maxBuffered: 1000 });
    for (let i = 0; i < 60; i++) retain(near, 'x'.repeat(500_000));
    retain(near, 'last');
    farSocket.resume();
    await allHave([far], 'last');
    expect([far.heard.length < 61, near.errors]).toEqual([true, []]);
  });

  test('resetHermes ends the sharing, and forgets its past', async () => {
    const page = { messenger: hermes };
    const first = joinByPort(page);
    retain(page, 1);
    await allHave([first], 1);
    resetHermes();
    const second = joinByPort(page);
    await flushPorts();
    expect(second.heard).toEqual([]);
    resetHermes();
  });

  test('it is refused on NATS, with the reason', () => {
    expectRefusal(() => fedWithBytes(shared), 'BAD_OPTION', '"retained"', 'NATS', 'a request');
  });
});

describe('with a server', () => {
  test('a late client gets the state once, and so does one that reconnects', async () => {
    const server = await startServer(shared);
    for (const value of [1, 2]) retain(server, value);
    retain(server, 'dark', Dark);
    const ada = clientOn(reconnectingSocket(server.url), shared);
    await allHave([ada], 'dark', Theme);
    server.dropAll();
    retain(server, 3);
    await allHave([ada], 3);
    await inStep(ada);
    expect(valuesOf(ada.heard)).toEqual([2, 'dark', 3]);
  });

  test("a client's change reaches the others, with its peer, and does not come back", async () => {
    const server = await startServer(shared);
    const [ada, bo] = [await join(server, 'Ada', shared), await join(server, 'Bo', shared)];
    for (const value of [1, 2, 3]) retain(ada, value, Dark);
    await inStep(ada, bo);
    expect([ada, bo, server].map(({ heard }) => valuesOf(heard))).toEqual(Array(3).fill([1, 2, 3]));
    expect(peerOf(server.messenger.latest(Dark))).toBe('Ada');
    bo.messenger.forget(Theme);
    await allHave([ada, server], undefined, Dark);
  });

  test('what a client only reads is put back', async () => {
    const server = await startServer(shared);
    retain(server, 1);
    const ada = await join(server, '', { ...shared, outgoing: Theme });
    await allHave([ada], 1);
    retain(ada, 99);
    await allHave([ada], 1);
    expect([valuesOf(server.heard), ada.errors, server.errors]).toEqual([[1], [], []]);
  });

  test('what is not in incoming is put back', async () => {
    const server = await startServer(shared);
    const ada = await join(server, '', shared);
    retain(server, 1);
    await allHave([ada], 1);
    retain(ada, 99);
    await allHave([ada], 1);
    ada.messenger.forget(Score);
    await allHave([ada], 1);
    expect(valuesOf(server.heard)).toEqual([1]);
    expectError(ada.errors[0], 'NOT_ALLOWED', 'Score');
  });

  test.each([
    ['drops', () => {}, 'old', ['old', 'new', 'old']],
    ['delays', (next) => tick().then(next), 'new', ['old', 'new']],
  ])("a change that the server's middleware %s", async (_, pass, end, heard) => {
    const server = await startServer(shared);
    server.messenger.use((message, next) => (peerOf(message) ? pass(next) : next()));
    retain(server, 'old', Dark);
    const ada = await join(server, 'Ada', shared);
    await allHave([ada], 'old', Dark);
    retain(ada, 'new', Dark);
    // Past the 250 ms after which the server answers a change that middleware still holds.
    await sleep(400);
    await allHave([ada, server], end, Dark);
    expect(valuesOf(ada.heard)).toEqual(heard);
  });

  test("a client ends on what the server's schema made of its change", async () => {
    const named = (schema?) =>
      class Name extends Theme {
        static schema = schema;
      };
    const [Strict, Loose] = [named(z.object({ value: z.string().trim() })), named()];
    const server = await startServer({ ...shared, types: [...types, Strict] });
    const ada = await join(server, '', { ...shared, types: [...types, Loose] });
    retain(ada, ' Ada ', Loose);
    await allHave([ada, server], 'Ada', Theme);
    retain(ada, 5, Loose);
    await allHave([ada, server], 'Ada', Theme);
    expectError(ada.errors[0], 'SCHEMA_FAILED');
  });

  test('the server wins when they meet, and is offered only what no server has had', async () => {
    const first = await startServer(shared);
    const ada = clientOn(reconnectingSocket(first.url), shared);
    for (const value of [1, 2, 3]) retain(first, value);
    await allHave([ada], 3);
    retain(ada, 'taken', Theme);
    await inStep(ada);
    await first.stop();
    await until(() => ada.errors.length);
    for (const value of [1, 2, 3]) retain(ada, value, Light);
    retain(ada, 'mine', Dark);
    const second = await startServer(shared, { port: first.port });
    retain(second, "server's", Light);
    await allHave([ada, second], 'mine', Dark);
    await allHave([ada, second], "server's", Light);
    await allHave([ada, second], undefined);
    expect(valuesOf(second.heard)).toEqual(["server's", 'mine']);
  });

  test('a change that came before the server was listening is sent again', async () => {
    const messenger = new Messenger();
    messenger.retain(new Dark({ value: 'old' }));
    const options = { ...shared, incoming: Theme, outgoing: [Theme, Score] };
    let link;
    const server = await listen((socket) =>
      socket.on('message', (text) => {
        if (text.includes('early')) link ??= serveClient(messenger, socket, options);
      }),
    );
    const ada = await join(server, '', shared);
    retain(ada, 'early', Dark);
    await allHave([ada, { messenger }], 'early', Dark);
  });

  test('a client that is moved to another room takes nothing along, and misses nothing', async () => {
    const server = await startServer(shared);
    const [room, heardInRoom] = [new Messenger(), []];
    room.retain(new Light({ value: 'new room' }));
    room.on(Data, ({ value }) => heardInRoom.push(value));
    const moved = gate();
    server.messenger.respond(Ask, () => moved.promise.then(() => retain(server, 'old room')));
    server.messenger.on(Move, () => {
      void server.links[0].close();
      const ways = { incoming: [Move, Theme], outgoing: shared.retained };
      serveClient(room, server.sockets[0], { ...shared, ...ways });
      moved.open();
    });
    retain(server, 1);
    const ada = await join(server, '', shared);
    retain(ada, 'own', Dark);
    await inStep(ada);
    const asking = ada.messenger.requestAsync(new Ask());
    for (const value of ['moves', 'after']) ada.messenger.send(new Move({ value }));
    await asking;
    await inStep(ada);
    expect([Score, Dark, Light].map((type) => valueOf(ada, type))).toEqual([
      undefined,
      undefined,
      'new room',
    ]);
    expect([heardInRoom, valuesOf(server.heard, Move)]).toEqual([['after'], ['moves']]);
    expect(valuesOf(ada.heard, Score)).toEqual([1]);
  });

  test("a client's stamp cannot pin a value, and its names make no entries", async () => {
    const server = await startServer(shared);
    const [ada, raw] = [await join(server, '', shared), await joinRaw(server)];
    const stamp = { clock: 2 ** 52, by: 1 };
    for (const name of ['A', 'B'])
      raw.send({ boo: 1, type: `Data.Theme.Dark.${name}`, fields: { value: name }, stamp });
    await allHave([ada], 'B', Dark);
    retain(ada, 'free', Dark);
    await allHave([server], 'free', Dark);
    const late = await join(server, '', shared);
    await inStep(late);
    expect(valuesOf(late.heard)).toEqual(['free']);
  });

  test('a client does not learn state that it may only write', async () => {
    const server = await startServer({ ...shared, outgoing: Score });
    retain(server, 'secret', Dark);
    const raw = await joinRaw(server);
    const envelope = { boo: 1, type: 'Data.Theme.Dark', fields: {} };
    raw.send({ booState: 'current', type: envelope.type, stamp: { clock: 1, by: 1 }, envelope });
    raw.send({ booState: 'hello' });
    await until(() => raw.frames.length === 3);
    expect(raw.frames.map(({ booState }) => booState)).toEqual(['hello', 'noted', 'welcome']);
  });

  test('asking for a large state again and again counts against the rate', async () => {
    const server = await startServer(shared);
    retain(server, 'x'.repeat(500_000));
    const raw = await joinRaw(server);
    const asking = setInterval(() => raw.send({ booState: 'hello' }), 1);
    expect(await raw.cutOff().finally(() => clearInterval(asking))).toEqual([
      4008,
      'TOO_FAST',
      true,
    ]);
  });

  test('an end that lacks the option is told, unless it shares none on purpose', async () => {
    const server = await startServer(shared);
    const [ada, bo] = [await join(server), await join(server, '', { retained: [] })];
    const plain = await startServer();
    await inStep(ada, bo, await join(plain, '', shared));
    expectError(plain.errors[0], 'BAD_OPTION', '"retained"');
    expectError(ada.errors[0], 'BAD_OPTION', '"retained"');
    expect([ada.errors.length, bo.errors]).toEqual([1, []]);
  });
});

test('a replay skips a message that was replaced after its handler opened a bridge', () => {
  const messenger = new Messenger();
  const heard = [];
  messenger.retain(new Dark({ value: 'dark' }));
  messenger.retain(new Score({ value: 'older' }));
  function hear({ value }) {
    heard.push(value);
    if (value !== 'dark') return;
    bridge(messenger, portTransport(channel()[0]), shared);
    messenger.retain(new Score({ value: 'newer' }));
  }
  messenger.on([Theme, Score], hear, { replay: true });
  expect(heard).toEqual(['dark', 'newer']);
});
