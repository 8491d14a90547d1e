// What a served client cannot do, and each limit from both sides.
import { setTimeout as sleep } from 'node:timers/promises';
import { expectError, gate, rejectionOf, throwing } from '../support/fixtures.js';
import {
  Ask,
  Chat,
  Confirm,
  inStep,
  join,
  joinRaw,
  Move,
  Score,
  startServer,
  types,
  valuesOf,
} from '../support/sockets.js';
import { until } from '../support/wire.js';

const MEBIBYTE = 2 ** 20;
const move = (fields = {}) => ({ boo: 1, type: 'Data.Move', fields });
const request = (call, fields = {}) => ({
  boo: 2,
  kind: 'request',
  type: 'Request.Ask',
  fields,
  call: String(call),
});
const nested = (depth) => (depth === 0 ? 0 : [nested(depth - 1)]);
const numbers = (length) => Array.from({ length }, (_, i) => i);
const codesOf = ({ errors }) => errors.map(({ code }) => code);

test('it sends only what is in incoming and answers, and both ends are told once', async () => {
  const server = await startServer();
  const ada = await join(server);
  for (const type of [Score, Score, Move]) ada.messenger.send(new type({ value: type.name }));
  const raw = await joinRaw(server);
  raw.send({ ...move(), type: 'Data.Move.Score' });
  raw.send({ ...request(1), type: 'Request.Confirm' });
  raw.send({ ...request(2), type: 'Data.Move' });
  await inStep(ada);
  await until(() => raw.frames.length === 3);
  expect(valuesOf(server.heard)).toEqual(['Move']);
  expect(raw.frames.slice(1).map(({ kind }) => kind)).toEqual(['nobody', 'nobody']);
  expect([codesOf(ada), codesOf(server)]).toEqual([
    ['NOT_ALLOWED'],
    ['NOT_ALLOWED', 'NOT_ALLOWED'],
  ]);
});

test("its ring numbers silence neither another's messages nor the server's", async () => {
  const server = await startServer();
  const [ada, bo, raw] = [await join(server), await join(server), await joinRaw(server)];
  const sent = jest.spyOn(ada.socket, 'send');
  ada.messenger.send(new Chat({ value: 'first' }));
  await until(() => raw.frames.length);
  for (const { origin, serial } of [JSON.parse(sent.mock.calls[0][0]), raw.frames[0]]) {
    for (let ahead = 1; ahead < 20; ahead++)
      raw.send({ boo: 1, type: 'Data.Chat', fields: {}, origin, serial: serial + ahead });
  }
  await until(() => bo.heard.length === 39);
  ada.messenger.send(new Chat({ value: 'second' }));
  await inStep(ada, bo);
  expect(valuesOf(bo.heard).filter(Boolean)).toEqual(['first', 'second']);
});

test('it cannot answer a request that was put to another', async () => {
  const server = await startServer((name) => ({ filter: () => name === 'Ada' }));
  const [ada, other] = [await joinRaw(server, 'Ada'), await joinRaw(server)];
  const asking = server.messenger.requestAsync(new Confirm());
  await until(() => ada.frames.length);
  const reply = (value) => ({ ...ada.frames[0], kind: 'reply', type: '', fields: { value } });
  other.send(reply('forged'));
  other.send(move());
  await until(() => server.heard.length);
  ada.send(reply('own'));
  expect(await asking).toBe('own');
});

test('it learns no stack, cause or field of an error, and the server learns all', async () => {
  const server = await startServer();
  const cause = new Error('password wrong');
  const thrown = Object.assign(new Error('No turn', { cause }), { code: 'TURN', sql: 'select' });
  server.messenger.respond(Ask, async () => throwing(thrown)());
  const raw = await joinRaw(server);
  raw.send(request(1));
  await until(() => raw.frames.length);
  server.messenger.send(new Score({ error: new Error('Late', { cause: new Error('Rain') }) }));
  await until(() => raw.frames.length === 2);
  expect(raw.frames[0].fields).toEqual({ name: 'Error', message: 'No turn', code: 'TURN' });
  expect(JSON.stringify(raw.frames[1])).toMatch(/Late.*Rain/);
  expect(JSON.stringify(raw.frames[1])).not.toMatch(/stack|\.ts/);
  expect(server.errors).toEqual([thrown]);
});

test("without an onError, each sort of a responder's error is one warning", async () => {
  const server = await startServer({ onError: undefined });
  server.messenger.respond(Ask, ({ bid }) => throwing(new Error(`${bid.toFixed()} is too low`))());
  const ada = await join(server);
  for (const bid of [1, 2, 'three', 4])
    await rejectionOf(ada.messenger.requestAsync(Object.assign(new Ask(), { bid })));
  expect(server.warnings.map(({ cause }) => cause.name)).toEqual(['Error', 'TypeError']);
});

test('a request that nobody answers names the option that is missing', async () => {
  const server = await startServer({ answers: [] });
  const ask = ({ messenger }) => rejectionOf(messenger.requestAsync(new Ask()));
  expectError(await ask(await join(server)), 'NO_RESPONDER', '"answers"');
  expectError(await ask(await join(server, '', { asks: [] })), 'NO_RESPONDER', '"asks"');
});

test.each([
  '{"__proto__":{"admin":true}}',
  '{"a":{"__proto__":{"admin":true}}}',
  '{"constructor":{"prototype":{"admin":true}}}',
  '{"guarded":1}',
  '{"a":{"$boo":"Object","value":{"__proto__":{"admin":true}}}}',
  '{"a":{"$boo":"Error","value":{"name":"a","message":"b","__proto__":{"admin":true}}}}',
  '{"a":{"$boo":"Function","value":"return 1"}}',
])('%s is refused, and the link carries on', async (fields) => {
  const server = await startServer();
  const raw = await joinRaw(server);
  raw.socket.send(`{"boo":2,"kind":"message","type":"Data.Move","fields":${fields}}`);
  raw.send(move({ value: 1 }));
  await until(() => server.heard.length && raw.frames.length);
  expect([valuesOf(server.heard), raw.frames[0].booRefusal]).toEqual([[1], 'MALFORMED']);
  expect([{}.admin, server.heard[0].admin]).toEqual([undefined, undefined]);
});

test("a handler's error goes to the link, also an async one's, and not to the client", async () => {
  const server = await startServer();
  server.messenger.on(Move, ({ value }) => value.trim());
  server.messenger.on(Chat, async ({ value }) => value.trim());
  const ada = await join(server);
  for (const type of [Move, Chat]) ada.messenger.send(new type({ value: 5 }));
  await inStep(ada);
  expect([server.errors.map(({ name }) => name), ada.errors]).toEqual([
    ['TypeError', 'TypeError'],
    [],
  ]);
});

describe('past a limit it is told and cut off, and another client goes on', () => {
  let testEnded, endTest;
  beforeEach(() => {
    testEnded = new Promise((resolve) => (endTest = resolve));
  });
  afterEach(() => endTest());

  class Slow extends Move {
    static schema = {
      '~standard': { validate: (value) => testEnded.then(() => ({ value })) },
    };
  }
  const large = { value: 'x'.repeat(MEBIBYTE - 200) };
  const tagged = ($boo, value) => ({ ...move({ a: { $boo, value } }), boo: 2, kind: 'message' });
  const times = (count, make) => numbers(count).map(make);

  test.each([
    ['size', [move({ value: 'x'.repeat(MEBIBYTE) })], 'TOO_LARGE'],
    ['size in UTF-8', [move({ value: 'é'.repeat(MEBIBYTE / 2) })], 'TOO_LARGE'],
    ['nesting', [move({ value: nested(64) })], 'TOO_DEEP'],
    ['nesting in a request', [request(1, { value: nested(64) })], 'TOO_DEEP'],
    ['rate', times(60_000, () => move()), 'TOO_FAST'],
    ['rate in bytes', times(60, () => move(large)), 'TOO_FAST'],
    ['rate of other traffic', times(60_000, () => 'ping'), 'TOO_FAST'],
    ['rate of refusals', times(500, () => ({ boo: 1 })), 'TOO_FAST'],
    ['keys that may collide', [tagged('Set', numbers(10_001))], 'TOO_FAST'],
    ['a slow pattern', [tagged('RegExp', ['\\p{RGI_Emoji}'.repeat(10), 'iv'])], 'TOO_FAST'],
    ['requests', times(1001, (call) => request(call)), 'QUEUE_FULL'],
    ['bytes of requests', times(17, (call) => request(call, large)), 'QUEUE_FULL'],
    [
      'bytes behind a schema',
      times(17, () => ({ ...move(large), type: 'Data.Move.Slow' })),
      'QUEUE_FULL',
    ],
  ])('%s', async (_, frames, code) => {
    const server = await startServer({ types: [...types, Slow] });
    server.messenger.respond(Ask, () => new Promise(() => {}));
    const [ada, raw] = [await join(server), await joinRaw(server)];
    for (const frame of frames) raw.send(frame);
    expect(await raw.cutOff()).toEqual([4008, code, true]);
    expect(codesOf(server).filter((each) => each === code)).toEqual([code]);
    server.messenger.send(new Score({ value: 1 }));
    await inStep(ada);
    expect([valuesOf(ada.heard), ada.errors]).toEqual([[1], []]);
  });

  test('unread bytes', async () => {
    const server = await startServer();
    const [ada, raw] = [await join(server), await joinRaw(server)];
    raw.socket.pause();
    for (let i = 0; i < 40; i++) {
      server.messenger.send(new Score(large));
      await inStep(ada);
    }
    await server.links[1].closed;
    await until(() => server.sockets[1].readyState === 3);
    expect([ada.heard.length, ada.errors, codesOf(server)]).toEqual([40, [], ['QUEUE_FULL']]);
  });

  test("ws's own maxPayload", async () => {
    const server = await startServer({}, { maxPayload: 1000 });
    const ada = await join(server);
    ada.messenger.send(new Move({ value: 'x'.repeat(1000) }));
    await Promise.all([ada.link.closed, server.links[0].closed]);
    expectError(ada.errors[0], 'TOO_LARGE', 'maxPayload');
  });

  test('our own client learns why, from the requests that wait', async () => {
    const server = await startServer({ maxRequests: 2 });
    server.messenger.respond(Ask, () => new Promise(() => {}));
    const ada = await join(server);
    const asking = times(4, () => rejectionOf(ada.messenger.requestAsync(new Ask())));
    for (const error of await Promise.all(asking)) expectError(error, 'QUEUE_FULL', 'maxRequests');
  });
});

describe('the largest honest job gets through', () => {
  async function expectWelcome(job, options = {}, limits = {}) {
    const server = await startServer(options);
    const ada = await join(server, '', {}, limits);
    await job(ada, server);
    await inStep(ada);
    expect([ada.errors, server.errors]).toEqual([[], []]);
    return { ada, server };
  }

  test.each([
    ['a frame of nearly 1 MiB', 1, { value: 'x'.repeat(MEBIBYTE - 200) }],
    ['63 levels', 1, { value: nested(63) }],
    ['a burst of 19,000', 19_000, {}],
    ['16 MiB at once', 16, { value: 'x'.repeat(MEBIBYTE - 200) }],
    ['a Set of 9,900 numbers', 1, { value: new Set(numbers(9900)) }],
    [
      'a pattern of 500 characters',
      1,
      { value: new RegExp('\\p{L}'.repeat(4) + 'a'.repeat(480), 'u') },
    ],
    ['a Set of 100,000 texts', 1, { value: new Set(numbers(100_000).map(String)) }],
  ])('%s', async (_, count, fields) => {
    const { server } = await expectWelcome((ada) => {
      for (let i = 0; i < count; i++) ada.messenger.send(new Move(fields));
    });
    expect(server.heard).toHaveLength(count);
  });

  test('a steady rate, for longer than a burst lasts', async () => {
    const job = async (ada) => {
      for (let i = 0; i < 1000; i++) ada.messenger.send(new Move());
      for (let i = 0; i < 100; i++) await sleep(12).then(() => ada.messenger.send(new Move()));
    };
    const { server } = await expectWelcome(job, { maxRate: 101 });
    expect(server.heard).toHaveLength(1100);
  });

  test('1,000 slow requests at once, three times over', async () => {
    await expectWelcome(async (ada, server) => {
      let asked, allAsked;
      server.messenger.respond(Ask, () => {
        if (++asked === 1000) allAsked.open('done');
        return allAsked.promise;
      });
      for (let round = 0; round < 3; round++) {
        [asked, allAsked] = [0, gate()];
        await Promise.all(numbers(1000).map(() => ada.messenger.requestAsync(new Ask())));
      }
    });
  });

  test('a frame of 40 MiB, with only maxBytes raised', async () => {
    const limits = { maxBytes: 41 * MEBIBYTE };
    const send = async (ada, server) => {
      ada.messenger.send(new Move({ value: 'x'.repeat(40 * MEBIBYTE) }));
      await until(() => server.heard.length);
    };
    await expectWelcome(send, limits, limits);
  });

  test('a level of 15 MiB to a client that has stalled', async () => {
    const { ada } = await expectWelcome(async ({ socket }, server) => {
      socket.pause();
      for (let i = 0; i < 15; i++) server.messenger.send(new Score({ value: 'x'.repeat(1e6) }));
      socket.resume();
    });
    expect(ada.heard).toHaveLength(15);
  });
});
