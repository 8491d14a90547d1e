// Traces over NATS and JetStream, and toward the released builds.
import { setTimeout as sleep } from 'node:timers/promises';
import { jetstream } from '@nats-io/jetstream';
import { headers } from '@nats-io/nats-core';
import { portTransport } from 'boo-messenger/bridge';
import { natsTransport } from 'boo-messenger/nats';
import * as first from '../../fixtures/first-release.cjs';
import * as second from '../../fixtures/second-release.cjs';
import {
  BallInGoal,
  BallKicked,
  classNamed,
  gate,
  GetScore,
  rejectionOf,
  throwing,
  Whistle,
} from '../../support/fixtures.js';
import { useLinks } from '../../support/jetstream.js';
import {
  ATTEMPT,
  called,
  idOf,
  SPAN_ID,
  traceOf,
  TRACEPARENT,
  useSdk,
} from '../../support/otel.js';
import { channel, closePorts } from '../../support/ports.js';
import { Data, peer, until } from '../../support/wire.js';

const sdk = useSdk();
const { nats, js, sender, reader, store, drained, letters } = useLinks();
afterEach(closePorts);

const DEAD_LETTER = 'messaging.boo_messenger.dead_letter';
const types = [Data, Whistle, GetScore];
const tree = () => sdk.tree().filter((line) => !line.includes('(anonymous)'));
const untilEnded = (name, count = 1) =>
  until(() => sdk.named(name).filter((span) => span.ended).length >= count);

async function watched(making) {
  const made = await making;
  sdk.watch(made.messenger);
  await made.link.ready;
  return made;
}

describe('on NATS', () => {
  test.each(['cbor', 'json'])(
    'messages and requests in %s keep their trace, in a header',
    async (encoding) => {
      const near = await watched(nats.localPeer({ types, asks: GetScore }, { encoding }));
      const far = await watched(nats.localPeer({ types, answers: GetScore }, { encoding }));
      const spy = js.connection.subscribe('boo.>')[Symbol.asyncIterator]();
      await js.connection.flush();
      far.messenger.respond(
        GetScore,
        called('board', () => 3),
      );
      near.messenger.send(new Whistle());
      expect(await near.messenger.requestAsync(new GetScore())).toBe(3);
      await untilEnded('receive Whistle');
      expect(tree()).toEqual([
        ...['send Whistle', '  receive Whistle'],
        ...['send GetScore', '  receive GetScore', '    process GetScore, board'],
      ]);
      const [send] = sdk.spans;
      expect((await spy.next()).value.headers.get('traceparent')).toBe(
        `00-${traceOf(send)}-${idOf(send)}-01`,
      );
    },
  );

  test("another client's headers are read in any letter case, and bad ones are ignored", async () => {
    const { heard, errors } = await watched(nats.localPeer({ types }));
    const all = [
      [
        ['Traceparent', TRACEPARENT],
        ['TRACESTATE', 'a=1'],
        ['TRACESTATE', 'b=2'],
      ],
      [['traceparent', 'nonsense']],
      [
        ['traceparent', TRACEPARENT],
        ['traceparent', TRACEPARENT],
      ],
    ];
    for (const pairs of all) {
      const given = headers();
      for (const [name, value] of pairs) given.append(name, value);
      js.connection.publish('boo.Whistle._', '{}', { headers: given });
    }
    await untilEnded('receive Whistle', all.length);
    const parents = sdk.named('receive Whistle').map((span) => span.parentSpanContext);
    expect(parents.map((parent) => parent?.spanId)).toEqual([SPAN_ID, undefined, undefined]);
    expect([parents[0].traceState.serialize(), heard.length, errors]).toEqual(['a=1,b=2', 3, []]);
  });

  test("a message that fills the server's limit still crosses, without its trace", async () => {
    const [near, far] = [
      await watched(nats.localPeer({ types })),
      await watched(nats.localPeer({ types })),
    ];
    const { max_payload } = js.connection.info;
    for (const room of [60, 1200])
      near.messenger.send(new Data({ value: 'x'.repeat(max_payload - room) }));
    await untilEnded('receive Data', 2);
    expect([far.heard.length, near.errors]).toEqual([2, []]);
    expect(sdk.named('receive Data').map((span) => span.links.length)).toEqual([0, 1]);
  });
});

describe('on JetStream', () => {
  function failingReader(options, failures, then = () => {}) {
    const made = reader(options);
    made.messenger.configure({ onError() {} });
    made.messenger.on(
      BallKicked,
      called('bill', async () =>
        failures-- > 0 ? throwing(new RangeError('Busy'))() : then(made),
      ),
    );
    return watched(made);
  }
  const attempt = (outcome = '') => [
    `  receive BallKicked${outcome}`,
    `    process BallKicked, bill${outcome}`,
  ];
  const failedAttempt = attempt(', failed: RangeError');

  test('each attempt is in the trace of the send, with its number and the id', async () => {
    await failingReader({}, 1, ({ messenger }) => messenger.send(new BallInGoal()));
    await (await watched(sender({ idOf: () => 'kick-1' }))).messenger.sendAsync(new BallKicked());
    await untilEnded('receive BallKicked', 2);
    expect(tree()).toEqual([
      'send BallKicked',
      ...failedAttempt,
      ...attempt(),
      '      send BallInGoal',
    ]);
    expect(sdk.named('receive BallKicked').map((span) => span.attributes)).toMatchObject([
      { [ATTEMPT]: 1, 'messaging.message.id': 'kick-1' },
      { [ATTEMPT]: 2, 'messaging.message.id': 'kick-1' },
    ]);
  });

  test("so is a dead letter's retry, whoever asks for it", async () => {
    await failingReader({ maxAttempts: 1 }, 1);
    await (await watched(sender())).messenger.sendAsync(new BallKicked());
    await drained();
    const [letter] = await letters();
    await sdk.inSpan('operator', () => letter.retry());
    await untilEnded('receive BallKicked', 2);
    expect(tree()).toEqual(['send BallKicked', ...failedAttempt, ...attempt(), 'operator']);
  });

  test.each([
    ['NOT_HANDLED', { unhandled: 'fail' }, undefined],
    ['TIMEOUT', { handlerTimeout: 20 }, () => sleep(100)],
  ])(
    'an attempt that fails by %s, with no handler at fault, shows in spans and metrics',
    async (code, options, handler) => {
      const { messenger } = await watched(reader({ maxAttempts: 2, ...options }));
      if (handler) messenger.on(BallKicked, handler);
      await store('Ada');
      await untilEnded('receive BallKicked', 2);
      const outcomes = (all) =>
        all.map(({ attributes }) => [attributes['error.type'], attributes[DEAD_LETTER]]);
      const wanted = [
        [code, undefined],
        [code, true],
      ];
      expect(outcomes(sdk.named('receive BallKicked'))).toEqual(wanted);
      expect(outcomes((await sdk.metrics())['messaging.client.operation.duration'])).toEqual(
        wanted,
      );
    },
  );

  test("a plain follow-up that is not stored fails its cause's attempt", async () => {
    await js.manager.streams.add({ name: 'boo', subjects: ['boo-stored.>'], max_msg_size: 2000 });
    const { messenger } = await watched(
      reader({ maxAttempts: 1 }, { incoming: BallKicked, outgoing: Data }),
    );
    messenger.on(BallKicked, () => void messenger.send(new Data({ value: 'x'.repeat(2000) })));
    await store('Ada');
    await untilEnded('receive BallKicked');
    expect(tree()[0]).toBe('receive BallKicked, failed: NOT_STORED');
  });

  test('a plain send that the link refuses fails its span', async () => {
    const { messenger } = await watched(sender({ maxBytes: 100 }));
    messenger.send(new Data({ value: 'x'.repeat(200) }));
    expect(tree()).toEqual(['send Data, failed: TOO_LARGE']);
  });

  test('an attempt whose handler hangs is exported when it is given up', async () => {
    const hung = await watched(reader({ handlerTimeout: 50, maxAttempts: 1 }));
    hung.messenger.on(
      BallKicked,
      called('bill', () => gate().promise),
    );
    await (await watched(sender())).messenger.sendAsync(new BallKicked());
    await untilEnded('receive BallKicked');
    expect(tree()).toEqual([
      'send BallKicked',
      '  receive BallKicked, failed: TIMEOUT',
      '    process BallKicked, bill, open',
    ]);
  });

  test("a message that fills a stream's own limit is still stored, and one past it fails its span", async () => {
    const config = { name: 'boo', subjects: ['boo-stored.>'], max_msg_size: 2000 };
    await js.manager.streams.add(config);
    const { messenger } = await watched(sender());
    await messenger.sendAsync(new Data({ value: 'x'.repeat(1880) }));
    await rejectionOf(messenger.sendAsync(new Data({ value: 'x'.repeat(2000) })));
    expect(tree()).toEqual(['send Data', 'send Data, failed: NOT_STORED']);
  });

  test('a malformed context costs no attempt', async () => {
    const { errors } = await failingReader({}, 0);
    const given = headers();
    given.set('traceparent', `${TRACEPARENT}x`);
    await jetstream(js.connection).publish('boo-stored.Ball.BallKicked._', '{}', {
      headers: given,
    });
    await untilEnded('receive BallKicked');
    expect([tree(), errors]).toEqual([['receive BallKicked', '  process BallKicked, bill'], []]);
  });
});

describe('the released builds read what has a trace', () => {
  function oldEnd(release, transport, more = () => ({})) {
    const [OldData, OldAsk] = [
      classNamed('Data', release.Message),
      classNamed('GetScore', release.RequestMessage),
    ];
    const [messenger, heard, errors] = [new release.Messenger(), [], []];
    const options = {
      types: [OldData, OldAsk],
      onError: (error) => errors.push(error),
      ...more({ OldData, OldAsk }),
    };
    messenger.on(OldData, (message) => void heard.push({ ...message }));
    messenger.respond(OldAsk, () => 3);
    return {
      messenger,
      heard,
      errors,
      OldData,
      link: release.bridge(messenger, transport, options),
    };
  }

  async function transportsFor(release, name) {
    if (name === 'NATS')
      return [release.natsTransport(await nats.connected()), natsTransport(await nats.connected())];
    const [near, far] = channel();
    return [release.portTransport(near), portTransport(far)];
  }

  test.each([
    ['first', 'a port'],
    ['first', 'NATS'],
    ['second', 'a port'],
    ['second', 'NATS'],
  ])('the %s, on %s', async (which, name) => {
    const release = { first, second }[which];
    const [older, newer] = await transportsFor(release, name);
    const old = oldEnd(release, older, ({ OldAsk }) =>
      release === second ? { answers: OldAsk } : {},
    );
    await old.link.ready;
    const now = await watched(peer(newer, { types, asks: GetScore }));
    now.messenger.send(new Data({ value: new Date(1) }));
    await until(() => old.heard.length === 1);
    if (release === second) expect(await now.messenger.requestAsync(new GetScore())).toBe(3);
    expect([old.heard, old.errors, now.errors]).toEqual([[{ value: new Date(1) }], [], []]);
    expect(tree()[0]).toBe('send Data');
  });

  test('the second takes a stored message, and lists and retries its dead letter', async () => {
    const failing = await watched(reader({ maxAttempts: 1 }, { types: Data }));
    failing.messenger.on(Data, throwing(new Error('Busy')));
    await (await watched(sender())).messenger.sendAsync(new Data({ value: 1 }));
    await drained();
    await failing.link.close();
    const ends = ['readers', 'others'].map((consumer) =>
      oldEnd(second, second.jetStreamTransport(js.connection, { consumer }), ({ OldData }) => ({
        types: OldData,
        outgoing: [],
      })),
    );
    await Promise.all(ends.map(({ link }) => link.ready));
    for await (const letter of second.deadLetters(js.connection, { consumer: 'readers' }))
      await letter.retry();
    await until(() => ends.every(({ heard }) => heard.length === 1));
    expect(ends.map(({ heard, errors }) => [heard, errors])).toEqual(
      Array(2).fill([[{ value: 1 }], []]),
    );
  });
});
