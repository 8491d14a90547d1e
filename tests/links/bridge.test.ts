import { BroadcastChannel } from 'node:worker_threads';
import { Message, Messenger, STOP, UnhandledMessage, waitFor } from 'boo-messenger';
import { bridge, portTransport } from 'boo-messenger/bridge';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  classNamed,
  expectError,
  expectRefusal,
  PenaltyKicked,
  setUpWatched,
  throwing,
  tick,
  Whistle,
} from '../support/fixtures.js';
import { channel, closePorts, pair, ports } from '../support/ports.js';
import { Data, peer, until } from '../support/wire.js';

afterEach(closePorts);

const classesOf = ({ heard }) => heard.map((message) => message.constructor);

test('a BroadcastChannel reaches every other member once', async () => {
  const members = [1, 2, 3].map(() => new BroadcastChannel('boo-test'));
  ports.push(...members);
  const peers = members.map((member) =>
    peer(portTransport(member), { types: [BallKicked, Whistle] }),
  );
  peers[0].messenger.send(new BallKicked());
  await until(() => peers[1].heard.length && peers[2].heard.length);
  peers[1].messenger.send(new Whistle());
  await until(() => peers.every(({ heard }) => heard.length > 1));
  expect(peers.map(classesOf)).toEqual(Array(3).fill([BallKicked, Whistle]));
});

test('no constructor runs, nested instances become data, and a Buffer brings only its own bytes', async () => {
  class Counted extends Message {
    static made = 0;
    inner = new BallKicked();
    bytes = Buffer.from('ab');
    number = ++Counted.made;
  }
  const [a, b] = pair({ types: Counted });
  a.messenger.send(new Counted());
  const message = await waitFor(b.messenger, Counted);
  expect({ ...message }).toStrictEqual({
    inner: { player: 'Ada' },
    bytes: new Uint8Array([97, 98]),
    number: 1,
  });
  expect([Counted.made, message.bytes.buffer.byteLength]).toEqual([1, 2]);
  expect(a.warnings).toHaveLength(1);
  expectError(a.warnings[0], 'ARRIVES_CHANGED', 'an instance of BallKicked', 'toJSON');
});

test('a class that the receiver does not list arrives as the nearest one that it does', async () => {
  const Mixed = classNamed('Mixed', classNamed('', BallMessage));
  const [a, b] = pair(
    { types: [BallMessage, Whistle] },
    { types: [BallMessage, BallKicked, Mixed] },
  );
  for (const Type of [Whistle, PenaltyKicked, BallInGoal, Mixed]) a.messenger.send(new Type());
  await until(() => b.heard.length === 3);
  expect([classesOf(b), b.errors]).toEqual([[BallKicked, BallMessage, Mixed], []]);
});

test('an equal name with other ancestors is another class, but an added ancestor is not', async () => {
  const File = classNamed('File');
  const Saved = classNamed('Saved', File);
  const theirs = [classNamed('Chat'), classNamed('Draft', classNamed('File'))];
  const [a, b] = pair({ types: Message }, { types: [Saved, Message] });
  for (const parent of theirs) a.messenger.send(new (classNamed('Saved', parent))());
  await until(() => b.heard.length === 2);
  expect(classesOf(b)).toEqual([Message, Saved]);
});

test('outgoing and incoming narrow by family', async () => {
  const types = [BallKicked, BallInGoal, Whistle, Data];
  const [a, b] = pair(
    { types, outgoing: [BallMessage, Data] },
    { types, incoming: [BallInGoal, Whistle, Data], outgoing: [] },
  );
  b.messenger.send(new Data());
  for (const Type of types) a.messenger.send(new Type());
  await until(() => b.heard.length === 3);
  expect([classesOf(a), classesOf(b)]).toEqual([types, [Data, BallInGoal, Data]]);
});

test('a message leaves before those that it causes, whatever a handler returns', async () => {
  const [a, b] = pair({ types: [BallKicked, BallInGoal] });
  a.messenger.on(BallKicked, () => a.messenger.send(new BallInGoal()) && STOP, { priority: 9 });
  a.messenger.send(new BallKicked());
  await until(() => b.heard.length === 2);
  expect(classesOf(b)).toEqual([BallKicked, BallInGoal]);
});

test('nothing echoes, even if it is sent on later, but a chain of bridges passes it along', async () => {
  const types = [BallKicked, Whistle];
  const [a, b] = pair({ types });
  const [near, far] = channel();
  bridge(b.messenger, portTransport(near), { types });
  const c = peer(portTransport(far), { types });
  a.messenger.send(new BallKicked());
  await until(() => c.heard.length);
  b.messenger.send(b.heard[0]);
  c.messenger.send(new Whistle());
  await until(() => classesOf(a).includes(Whistle));
  expect(classesOf(a)).toEqual([BallKicked, Whistle]);
});

test('an arrival that nobody takes is unhandled, though the bridge listens to its class', async () => {
  const [near, far] = channel();
  const messenger = new Messenger();
  bridge(messenger, portTransport(far), { types: Whistle });
  peer(portTransport(near), { types: Whistle }).messenger.send(new Whistle());
  expect((await waitFor(messenger, UnhandledMessage)).message).toBeInstanceOf(Whistle);
});

test('other traffic on the port is ignored, and a handler that throws does not end the link', async () => {
  const [a, b, port] = pair({ types: Whistle });
  b.messenger.on(Whistle, throwing(new Error('bad')), { once: true });
  for (const other of ['hello', null, 7, [], { type: 'Whistle', fields: {} }])
    port.postMessage(other);
  a.messenger.send(new Whistle());
  a.messenger.send(new Whistle());
  await until(() => b.heard.length === 2);
  expect(b.errors).toMatchObject([
    { message: 'bad', context: { direction: 'incoming', message: b.heard[0] } },
  ]);
});

const circle = {};
circle.self = circle;
test.each([
  [{ run() {} }, 'CANNOT_CROSS', '"run" of Data holds a function'],
  [{ list: [Symbol()] }, 'CANNOT_CROSS', 'a symbol'],
  [{ a: { url: new URL('about:blank') } }, 'CANNOT_CROSS', '"a" of Data holds an instance of URL'],
  [{ error: Object.assign(new TypeError(), { retry() {} }) }, 'CANNOT_CROSS', 'a function'],
  [{ view: new DataView(new ArrayBuffer(1)) }, 'CANNOT_CROSS', 'DataView'],
  [{ describe: 1 }, 'CANNOT_CROSS', '"describe"'],
  [{ circle }, 'TOO_DEEP', 'contains itself'],
  [{ text: 'x'.repeat(2 ** 20) }, 'TOO_LARGE', '1048576'],
])(
  'sending %# is reported with its class, and handled here all the same',
  async (fields, code, text) => {
    const [a, b] = pair({ types: Data });
    const message = new Data(fields);
    a.messenger.send(message);
    a.messenger.send(new Data({ fine: true }));
    await until(() => b.heard.length);
    expectError(a.errors[0], code, 'Data', text);
    expect(a.errors[0].context).toEqual({ direction: 'outgoing', message });
    expect([a.heard.length, b.heard]).toEqual([2, [new Data({ fine: true })]]);
  },
);

test('without onError, failures are warnings; an onError that throws does not end the link', async () => {
  const { messenger, warnings } = setUpWatched();
  const cause = new Error('unplugged');
  const transport = { open: () => ({ send: throwing(cause), close() {} }) };
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  bridge(messenger, transport, { types: [Whistle, classNamed('e')] });
  bridge(messenger, transport, { types: Whistle, onError: throwing('worse') });
  messenger.send(new Whistle());
  expectError(warnings[0], 'LOST_NAME', '"e"', 'messageName');
  expectError(warnings[1], 'BRIDGE_FAILED', 'unplugged');
  expect([warnings[1].cause, warn.mock.calls]).toEqual([cause, [['worse', cause]]]);
  warn.mockRestore();
});

describe('closing', () => {
  test.each(['close', Symbol.asyncDispose])(
    '%p sends what is pending, and nothing after',
    async (close) => {
      const [a, b, port] = pair({ types: [BallKicked, Whistle] });
      a.messenger.send(new Whistle());
      const closing = a.link[close]();
      a.messenger.send(new BallKicked());
      await Promise.all([closing, a.link.close()]);
      port.postMessage({ boo: 1, type: 'Whistle', fields: {} });
      await until(() => b.heard.length === 2);
      expect([classesOf(b), port.listenerCount('message')]).toEqual([[Whistle, Whistle], 0]);
    },
  );

  test.each([[Whistle], [[]]])(
    'disposing the messenger closes a link that sends %p',
    async (outgoing) => {
      const [a, , port] = pair({ types: Whistle, outgoing });
      a.messenger.dispose();
      await tick();
      expect([port.listenerCount('message'), a.errors]).toEqual([0, []]);
    },
  );
});

test('bad input is refused at the call, and opens nothing', () => {
  const messenger = new Messenger();
  const [port] = channel();
  const open = (options) => () => bridge(messenger, portTransport(port), options);
  expectRefusal(() => bridge(messenger, port, { types: Whistle }), 'BAD_ARGUMENT', 'portTransport');
  expectRefusal(() => portTransport({ postMessage() {} }), 'BAD_ARGUMENT', 'MessagePort');
  expectRefusal(() => portTransport(port, { maxBytes: 0 }), 'BAD_OPTION');
  expectRefusal(open(), 'BAD_OPTION', '"types"');
  expectRefusal(open({ types: [Whistle, undefined] }), 'NOT_A_MESSAGE_CLASS');
  expectRefusal(open({ types: [Whistle, classNamed('WhistleMessage')] }), 'NAME_CLASH', 'Whistle');
  expectRefusal(open({ types: classNamed('x'.repeat(5000)) }), 'TOO_LARGE', 'messageName');
  expectRefusal(open({ types: classNamed('') }), 'BAD_OPTION', 'no name');
  expectRefusal(
    open({ types: Whistle, incoming: BallMessage }),
    'BAD_OPTION',
    '"incoming" names Ball',
  );
  expectRefusal(
    open({ types: Object.assign(classNamed('Odd'), { schema: {} }) }),
    'BAD_OPTION',
    'Standard Schema',
  );
  expect([port.listenerCount('message'), messenger.send(new Whistle())]).toEqual([0, false]);
});

test("an unlisted subclass with a listed class's name is not passed off as that class", () => {
  const [a] = pair({ types: [BallMessage, Whistle] });
  a.messenger.send(new (classNamed('Whistle', BallMessage))());
  expectError(a.errors[0], 'NAME_CLASH');
});
