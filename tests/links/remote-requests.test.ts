import { BroadcastChannel } from 'node:worker_threads';
import { Messenger, RequestMessage } from 'boo-messenger';
import { bridge, portTransport } from 'boo-messenger/bridge';
import fc from 'fast-check';
import { z } from 'zod';
import { edited, edits } from '../support/damage.js';
import {
  classNamed,
  expectError,
  expectRefusal,
  gate,
  GetHomeScore,
  GetScore,
  rejectionOf,
  throwing,
  tick,
  Whistle,
} from '../support/fixtures.js';
import { channel, closePorts, flushPorts, pair, ports } from '../support/ports.js';
import { extras, fedWithBytes, peer, until } from '../support/wire.js';

afterEach(closePorts);
afterEach(() => jest.useRealTimers());

class Echo extends RequestMessage<unknown> {}
const types = [GetScore, Echo, Whistle];
const askingPair = (asks = GetScore, answers = asks) => pair({ types, asks }, { types, answers });
const failureOf = ({ messenger }, request = new GetScore(), options?) =>
  rejectionOf(messenger.requestAsync(request, options));

test('only requestAsync crosses, and only when no responder here takes it', async () => {
  const [a, b] = askingPair();
  b.messenger.respond(GetScore, async (request) => request.constructor.name);
  expect(await a.messenger.requestAsync(new GetHomeScore())).toBe('GetScore');
  expectRefusal(() => a.messenger.request(new GetScore()), 'NO_RESPONDER', 'requestAsync');
  a.messenger.respond(GetScore, () => 'here', { once: true });
  expect(await a.messenger.requestAsync(new GetScore())).toBe('here');
  a.messenger.intercept(GetScore, async (_, next) => `${await next()}!`);
  expect(await a.messenger.requestAsync(new GetScore())).toBe('GetScore!');
});

test('only the families in `answers` are served, and a port knows when nobody does', async () => {
  const [a, b] = askingPair([GetScore, Echo], GetScore);
  const asked = [];
  b.messenger.respond(Echo, (request) => asked.push(request));
  expectError(await failureOf(a, new Echo()), 'NO_RESPONDER', 'Echo');
  expectError(await failureOf(a), 'NO_RESPONDER', 'GetScore');
  expect([asked, a.errors, b.errors]).toEqual([[], [], []]);
});

test('two links may share a port, each serving its own family', async () => {
  const [near, far] = channel();
  const a = peer(portTransport(near), { types, asks: [GetScore, Echo] });
  for (const answers of [GetScore, Echo]) {
    peer(portTransport(far), { types, answers }).messenger.respond(answers, () => answers.name);
  }
  const replies = [GetScore, Echo].map((Type) => a.messenger.requestAsync(new Type()));
  expect(await Promise.all(replies)).toEqual(['GetScore', 'Echo']);
});

test("a responder's error arrives with its name, message, code and stack, and is nobody else's", async () => {
  const [a, b] = askingPair();
  const own = Object.assign(new Error('No score'), {
    name: 'ScoreError',
    code: 7,
    secret: 'x',
    retry() {},
  });
  const outcomes = [new TypeError('Bad'), own, 'text', undefined];
  const failures = [];
  for (const thrown of outcomes) {
    b.messenger.respond(GetScore, async () => throwing(thrown)(), { once: true });
    failures.push(await failureOf(a));
  }
  expect(failures.map(String)).toEqual([
    'TypeError: Bad',
    'ScoreError: No score',
    'Error: text',
    'Error: The responder threw undefined.',
  ]);
  expect([failures[0] instanceof TypeError, { ...failures[1] }, failures[1].stack]).toEqual([
    true,
    { code: 7 },
    own.stack,
  ]);
  expect([a.errors, b.errors]).toEqual([[], []]);
});

test('a request or a reply that cannot cross is a rejection', async () => {
  const [a, b] = askingPair(Echo);
  b.messenger.respond(Echo, () => Symbol());
  expectError(
    await failureOf(a, Object.assign(new Echo(), { run() {} })),
    'CANNOT_CROSS',
    '"run" of Echo',
  );
  expectError(await failureOf(a, new Echo()), 'CANNOT_CROSS', 'the reply to Echo');
});

test('a request is checked by its schema, in turn with the messages before it', async () => {
  const slowly = (schema) => ({ schema: schema.refine(() => tick().then(() => true)) });
  const Goal = Object.assign(classNamed('Goal'), slowly(z.object({})));
  const Count = Object.assign(classNamed('Count', RequestMessage), {
    schema: z.object({ team: z.string() }),
  });
  const [a, b] = pair(
    { types: [Goal, Count], asks: Count },
    { types: [Goal, Count], answers: Count },
  );
  b.messenger.respond(Count, ({ team }) => `${team} ${b.heard.length}`);
  a.messenger.send(new Goal());
  const refused = failureOf(a, new Count());
  expect(await a.messenger.requestAsync(Object.assign(new Count(), { team: 'Reds' }))).toBe(
    'Reds 1',
  );
  for (const error of [await refused, b.errors[0]]) expectError(error, 'SCHEMA_FAILED', 'team');
});

describe('with several possible answerers', () => {
  function members(count) {
    const all = Array.from({ length: count }, () => new BroadcastChannel('boo-requests'));
    ports.push(...all);
    return all.map((port, i) =>
      peer(portTransport(port), { types, [i ? 'answers' : 'asks']: GetScore }),
    );
  }

  test('the first reply wins, and a later failure is reported', async () => {
    const [a, , slow, quick] = members(4);
    const late = gate();
    slow.messenger.respond(GetScore, () => late.promise);
    quick.messenger.respond(GetScore, () => tick().then(() => 3));
    expect(await a.messenger.requestAsync(new GetScore())).toBe(3);
    late.fail(new Error('late'));
    await until(() => a.errors.length);
    expect(a.errors.map(String)).toEqual(['Error: late']);
  });

  test('nobody is a TIMEOUT, after 30 seconds by default', async () => {
    const [a] = members(2);
    expectError(await failureOf(a, new GetScore(), { timeout: 20 }), 'TIMEOUT', '20 ms');
    jest.useFakeTimers();
    const failure = failureOf(a);
    jest.advanceTimersByTime(30_000);
    expectError(await failure, 'TIMEOUT', '30000 ms');
  });

  test('on several links, one that has nobody does not spoil the reply of another', async () => {
    const [a] = askingPair();
    const [near, far] = channel();
    bridge(a.messenger, portTransport(near), { types, asks: GetScore });
    peer(portTransport(far), { types, answers: GetScore }).messenger.respond(GetScore, () =>
      tick().then(() => 3),
    );
    expect(await a.messenger.requestAsync(new GetScore())).toBe(3);
  });
});

test('a request is passed along a chain, and round a ring only once', async () => {
  const ring = [new Messenger(), new Messenger(), new Messenger()];
  ring.forEach((messenger, i) => {
    const [near, far] = channel();
    bridge(messenger, portTransport(near), { types, asks: GetScore, answers: GetScore });
    bridge(ring[(i + 1) % 3], portTransport(far), { types, asks: GetScore, answers: GetScore });
  });
  expectError(await failureOf({ messenger: ring[0] }), 'NO_RESPONDER');
  let asked = 0;
  ring[2].respond(GetScore, () => {
    asked++;
    return tick();
  });
  await ring[0].requestAsync(new GetScore());
  await flushPorts();
  expect(asked).toBe(1);
});

test('10,000 may be in flight at each end, and an abort frees its place', async () => {
  const [a, b] = askingPair();
  const [controller, answer] = [new AbortController(), gate()];
  b.messenger.respond(GetScore, () => answer.promise);
  const waiting = Array.from({ length: 10_000 }, () =>
    failureOf(a, new GetScore(), { signal: controller.signal }),
  );
  expectError(await failureOf(a), 'QUEUE_FULL', 'wait for a reply');
  controller.abort('why');
  expect(new Set(await Promise.all(waiting))).toEqual(new Set(['why']));
  expectError(await failureOf(a), 'QUEUE_FULL', 'are being answered');
  answer.open(3);
  await tick();
  expect(await a.messenger.requestAsync(new GetScore())).toBe(3);
});

describe('closing the side that answers', () => {
  async function setUpClosing() {
    const [a, b] = askingPair();
    const [asked, answer] = [gate(), gate()];
    b.messenger.respond(GetScore, () => {
      asked.open();
      return answer.promise;
    });
    const reply = a.messenger.requestAsync(new GetScore());
    await asked.promise;
    return { link: b.link, reply, answer };
  }

  test('waits for a responder', async () => {
    const { link, reply, answer } = await setUpClosing();
    const closing = link.close();
    await tick();
    answer.open(3);
    expect(await Promise.all([reply, closing])).toEqual([3, undefined]);
  });

  test('but not for ever', async () => {
    const { link, reply } = await setUpClosing();
    jest.useFakeTimers();
    const failures = Promise.all([reply, link.close()].map(rejectionOf));
    await jest.advanceTimersByTimeAsync(6000);
    expect((await failures).map(({ code }) => code)).toEqual(['BRIDGE_CLOSED', 'TIMEOUT']);
    await link.closed;
  });
});

test('bad options are refused at the call', () => {
  const [port] = channel();
  const open =
    (options, transport = portTransport(port)) =>
    () =>
      bridge(new Messenger(), transport, options);
  const plain = { open: throwing(new Error('No network')) };
  expectRefusal(open({ types, asks: Whistle }), 'NOT_A_REQUEST', 'Whistle');
  expectRefusal(
    open({ types: Whistle, answers: GetScore }),
    'BAD_OPTION',
    '"answers" names GetScore',
  );
  expectRefusal(
    open({ types, asks: GetScore }, plain),
    'BAD_OPTION',
    'cannot carry requests',
    'No network',
  );
  expectRefusal(open({ types, answers: GetScore }, plain), 'BAD_OPTION', 'cannot carry requests');
});

describe('damaged requests, replies and handshakes cause no crash, and serve nothing else', () => {
  function expectOnlyOurs(errors) {
    expect(new Set(errors.map(({ name }) => name))).toEqual(new Set(['MessengerError']));
    expect(Object.keys(Object.prototype)).toEqual([]);
  }

  test('on a port', async () => {
    const [posted, served] = [[], new Set()];
    let feed;
    const port = {
      postMessage: (frame) => posted.push(frame),
      on(name, listener) {
        if (name === 'message') feed = listener;
      },
      off() {},
    };
    const options = { types, asks: Echo, answers: GetScore };
    const { messenger, errors, link } = peer(portTransport(port, { handshake: true }), options);
    messenger.respond(RequestMessage, (request) => void served.add(request.constructor), {
      filter: (request) => !request.isOwn,
    });
    feed({ booHandshake: 'welcome' });

    const junk = fc.anything({
      key: fc.constantFrom('name', 'message', 'value', '__proto__', 'then'),
      maxDepth: 2,
    });
    const mostly = (...usual) =>
      fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...usual) }, junk);
    const kinds = [
      'Error',
      'RegExp',
      'ArrayBuffer',
      'Map',
      'Set',
      'Date',
      'bigint',
      'Object',
      'Float64Array',
      'Function',
    ];
    const tagged = fc.record({
      $boo: mostly(...kinds),
      value: fc.oneof(junk, fc.constant(['(', ''])),
    });
    const frame = fc.record(
      {
        boo: mostly(2),
        kind: mostly('request', 'reply', 'failure', 'nobody', 'message'),
        type: mostly('Request.GetScore', 'Request.Echo', 'Whistle', ''),
        fields: fc.dictionary(fc.constantFrom('value', 'name', 'message'), fc.oneof(junk, tagged)),
        call: mostly('pending'),
        origin: mostly(undefined, 1),
        serial: mostly(1, -1),
        via: mostly(undefined, [2]),
        booHandshake: mostly('hello'),
      },
      { requiredKeys: ['boo', 'kind', 'type', 'fields', 'call'] },
    );
    const asked = [];
    const feedWhileAsking = (given) => {
      asked.push(
        messenger.requestAsync(Object.assign(new Echo(), { isOwn: true })).catch(() => {}),
      );
      feed(given.call === 'pending' ? { ...given, call: posted.at(-1).call } : given);
    };
    fc.assert(fc.property(frame, feedWhileAsking), { seed: 4, numRuns: 8000 });
    await link.close();
    await Promise.all(asked);
    expect(served).toEqual(new Set([GetScore]));
    expectOnlyOurs(errors);
  });

  test.each(['cbor', 'json'])('on NATS, as %s', async (encoding) => {
    const asker = fedWithBytes({ types, asks: GetScore }, { encoding });
    const answerer = fedWithBytes({ types, answers: GetScore });
    const fields = encoding === 'cbor' ? extras() : { list: [1, { text: 'é' }] };
    answerer.messenger.respond(GetScore, () => fields);
    const outcomes = new Set();
    const exchange = async (onRequest, changes) => {
      const controller = new AbortController();
      const asking = asker.messenger.requestAsync(Object.assign(new GetScore(), fields), {
        signal: controller.signal,
      });
      const request = asker.published.pop();
      answerer.feed(onRequest ? { ...request, data: edited(request.data, changes) } : request);
      await new Promise(setImmediate);
      const reply = answerer.published.pop();
      if (reply) asker.feed(onRequest ? reply : { ...reply, data: edited(reply.data, changes) });
      setImmediate(() => controller.abort({ code: 'no reply' }));
      outcomes.add(
        await asking.then(
          () => 'reply',
          ({ code }) => code,
        ),
      );
    };
    await fc.assert(fc.asyncProperty(fc.boolean(), edits, exchange), { seed: 5, numRuns: 2000 });
    expect([...outcomes]).toEqual(expect.arrayContaining(['reply', 'MALFORMED']));
    expect(outcomes).not.toContain(undefined);
    expectOnlyOurs([...asker.errors, ...answerer.errors]);
  });
});
