// What arrives is untrusted, and what a released version sent must always be read.
import { Message } from 'boo-messenger';
import { Encoder } from 'cbor-x';
import fc from 'fast-check';
import { z } from 'zod';
import version1 from '../fixtures/envelope-v1.json';
import version2 from '../fixtures/envelope-v2.json';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  classNamed,
  expectError,
  gate,
  Whistle,
} from '../support/fixtures.js';
import { edited, edits } from '../support/damage.js';
import {
  Data,
  everything,
  expectExtras,
  extras,
  fedWithBytes,
  fedWithValues,
} from '../support/wire.js';

const envelope = (fields, type = 'Data') => ({ boo: 1, type, fields });
const nested = (depth) => (depth ? [nested(depth - 1)] : 1);
const bytesOf = (hex) => Uint8Array.from(Buffer.from(hex, 'hex'));

describe('version 1', () => {
  const Odd = classNamed('a.b *>é', Data);

  test('the stored port envelope is read', () => {
    const { feed, heard } = fedWithValues({ types: [BallKicked] });
    feed(version1.port);
    expect(heard).toStrictEqual([new BallKicked('Ada')]);
  });

  test('the stored NATS payload is read', () => {
    const { feed, heard } = fedWithBytes({ types: [Odd] });
    feed({ subject: version1.nats.subject, data: bytesOf(version1.nats.payload) });
    expect(heard).toStrictEqual([new Odd(everything())]);
  });

  test('and subjects are still written the same way', () => {
    const { messenger, published } = fedWithBytes({ types: [Odd] });
    messenger.send(new Odd());
    expect(published[0].subject).toBe(version1.nats.subject);
  });
});

test('the stored NATS payload of version 2 is read', () => {
  const { feed, heard } = fedWithBytes({ types: Data });
  feed({ subject: version2.subject, data: bytesOf(version2.payload) });
  expectExtras(heard[0]);
});

let laughs = [1];
for (let i = 0; i < 60; i++) laughs = [laughs, laughs];

test.each(
  [
    [{ boo: 2, anything: 'else' }, 'UNKNOWN_VERSION'],
    [{ ...envelope({}), boo: '1' }, 'MALFORMED'],
    [{ boo: 1, fields: {} }, 'MALFORMED'],
    [envelope({}, 'x'.repeat(2001)), 'MALFORMED'],
    [envelope([]), 'MALFORMED'],
    [envelope(null), 'MALFORMED'],
    [envelope(JSON.parse('{ "__proto__": { "polluted": true } }')), 'MALFORMED'],
    [envelope({ inner: JSON.parse('{ "__proto__": {} }') }), 'MALFORMED'],
    [envelope({ constructor: 'Whistle' }), 'MALFORMED'],
    [envelope({ 'boo-messenger': 0 }), 'MALFORMED'],
    [envelope({ describe: 1 }), 'MALFORMED'],
    [envelope({ guarded: 1 }), 'MALFORMED'],
    [envelope({ pattern: /a/ }), 'MALFORMED'],
    [envelope({ deep: nested(64) }), 'TOO_DEEP'],
    [envelope({ bytes: new Uint8Array(2 ** 20) }), 'TOO_LARGE'],
    [envelope({ holes: Array(2 ** 31) }), 'TOO_LARGE'],
    [envelope({ laughs }), 'TOO_LARGE'],
  ].map(([data, code]) => [code, () => data]),
)('envelope %# is reported as %s, and the link carries on', (code, data) => {
  const { feed, heard, errors } = fedWithValues({ types: Data });
  feed(data());
  feed(envelope({ deep: nested(63) }));
  expectError(errors[0], code);
  expect(errors.map(({ context }) => context)).toEqual([
    { direction: 'incoming', message: undefined },
  ]);
  expect(heard).toEqual([new Data({ deep: nested(63) })]);
});

describe('the NATS encoding', () => {
  const cbor = new Encoder({ useRecords: false });
  const hexOf = (value) => Buffer.from(cbor.encode(value)).toString('hex');
  const hexOfText = (text) => Buffer.from(text).toString('hex');
  const withField = (hex) => hexOf([1, 0, { value: null }]).replace(/f6$/, hex);

  test.each([
    ['nothing', '', 'MALFORMED'],
    ['JSON that is no object', hexOfText('[1]'), 'MALFORMED'],
    ['JSON that ends early', hexOfText('{"a":'), 'MALFORMED'],
    ['JSON that is no UTF-8', `${hexOfText('{"a":"')}ff${hexOfText('"}')}`, 'MALFORMED'],
    ['JSON with a __proto__ key', hexOfText('{"a":{"__proto__":{}}}'), 'MALFORMED'],
    ['JSON with a number that would be rounded', hexOfText('{"id":9007199254740993}'), 'MALFORMED'],
    ['deep JSON', hexOfText(`{"a":${'['.repeat(100_000)}${']'.repeat(100_000)}}`), 'TOO_DEEP'],
    ['a chain of tags', withField(`d855${'d840'.repeat(50_000)}40`), 'MALFORMED'],
    ['other CBOR', '01', 'MALFORMED'],
    ['trailing bytes', withField('0101'), 'MALFORMED'],
    ['a huge array', withField('9b00000fffffffffff'), 'MALFORMED'],
    ['an open-ended array', withField('9fff'), 'MALFORMED'],
    ['a generic object', withField('d81b82654572726f7260'), 'MALFORMED'],
    ['a Map tag without a map', withField('d9010301'), 'MALFORMED'],
    ['a packed reference', withField('e0'), 'MALFORMED'],
    ['a huge bigint', withField(`c2590401${'ff'.repeat(1025)}`), 'MALFORMED'],
    [
      'a __proto__ key',
      withField(`a169${Buffer.from('__proto__').toString('hex')}a0`),
      'MALFORMED',
    ],
    ['no fields', hexOf([1, 0]), 'MALFORMED'],
    ['a later version', hexOf([2]), 'UNKNOWN_VERSION'],
    ['deep nesting', withField(`${'81'.repeat(5000)}01`), 'TOO_DEEP'],
    ['too many bytes', '00'.repeat(2 ** 20 + 1), 'TOO_LARGE'],
  ])('%s is reported, and the link carries on', (_, hex, code) => {
    const { feed, heard, errors } = fedWithBytes({ types: [Data, Whistle] });
    feed({ subject: 'boo.Data._', data: bytesOf(hex) });
    feed({ subject: 'boo.Data._', data: bytesOf(withField('a0')) });
    expectError(errors[0], code);
    expect([errors.length, heard]).toStrictEqual([1, [new Data({ value: {} })]]);
  });

  test.each([
    ['\ud83d', 'CANNOT_CROSS'],
    [`${'x'.repeat(40)}\udc00`, 'CANNOT_CROSS'],
    [new Map([[1, { '\ufeffkey': 1 }]]), 'CANNOT_CROSS'],
    [new Date('-137403-05-06T23:58:55.155Z'), 'CANNOT_CROSS'],
    [2n ** 8192n, 'TOO_LARGE'],
    ['é'.repeat(1500), 'TOO_LARGE'],
  ])('value %# would change or not fit, so it is not sent', (value, code) => {
    const { messenger, errors, published } = fedWithBytes({ types: Data }, { maxBytes: 2000 });
    messenger.send(new Data({ value }));
    expectError(errors[0], code, 'Data');
    expect(published).toEqual([]);
  });

  test.each([
    '{"name":"é","id":"9007199254740993","big":9007199254740992}',
    '\ufeff{"name":"é","id":"9007199254740993","big":9007199254740992}',
    ' \t\r\n{\r\n  "name": "é",\r\n  "id": "9007199254740993", "big": 9007199254740992\r\n}\r\n',
  ])('JSON reads the same however it was saved: %j', (text) => {
    const { feed, heard } = fedWithBytes({ types: Data });
    feed({ subject: 'boo.Data._', data: Buffer.from(text) });
    expect(heard).toEqual([new Data({ name: 'é', id: '9007199254740993', big: 2 ** 53 })]);
  });

  test('a date under tag 0 is refused with the reason', () => {
    const { feed, errors } = fedWithBytes({ types: Data });
    feed({ subject: 'boo.Data._', data: bytesOf(withField('c060')) });
    expectError(errors[0], 'MALFORMED', 'tag 0');
  });

  test('a typed array that an older browser tagged twice is read', () => {
    const { feed, heard } = fedWithBytes({ types: Data });
    feed({ subject: 'boo.Data._', data: bytesOf(withField('d855d840440000c03f')) });
    expect(heard).toStrictEqual([new Data({ value: new Float32Array([1.5]) })]);
  });

  test.each([
    [new Date()],
    [1n],
    [NaN],
    [new Map()],
    [[undefined]],
    [new Uint8Array()],
    [new Error()],
  ])('as JSON, %p would change, so it is not sent', (value) => {
    const { messenger, errors, published } = fedWithBytes({ types: Data }, { encoding: 'json' });
    messenger.send(new Data({ value }));
    expectError(errors[0], 'CANNOT_CROSS', '"value" of Data', 'JSON would change');
    expect(published).toEqual([]);
  });

  test('any value that may cross comes back as it left', () => {
    const [sender, receiver] = [1, 2].map(() => fedWithBytes({ types: Data }));
    const key = fc.string({ unit: 'grapheme' }).filter((text) => text !== '__proto__');
    const others = [
      fc.double(),
      fc.bigInt(),
      fc.date({ min: new Date(-2e15), max: new Date(2e15), noInvalidDate: true }),
      key,
      fc.constant(undefined),
    ];
    const values = [fc.boolean(), fc.integer(), fc.constant(nested(60)), ...others];
    const any = fc.anything({
      key,
      values,
      maxDepth: 2,
      withMap: true,
      withSet: true,
      withTypedArray: true,
    });
    const roundTrip = (value) => {
      sender.messenger.send(new Data({ value }));
      receiver.feed(sender.published.pop());
      expect([sender.errors, receiver.errors, receiver.heard.pop().value]).toEqual([[], [], value]);
    };
    fc.assert(fc.property(any, roundTrip), { seed: 1, numRuns: 1500 });
  });
});

describe('damaged envelopes cause no crash, and no instance of a class that may not come in', () => {
  const options = { types: [BallKicked, BallInGoal, Whistle, Data], incoming: [BallKicked, Data] };
  function expectOnlyAllowed({ heard, errors }) {
    expect(new Set(heard.map(Object.getPrototypeOf))).toEqual(
      new Set([BallKicked.prototype, Data.prototype]),
    );
    expect(
      heard.filter((message) =>
        Object.keys(message).some((key) => key in message.constructor.prototype),
      ),
    ).toEqual([]);
    expect(new Set(errors.map(({ name }) => name))).toEqual(new Set(['MessengerError']));
    expect(Object.keys(Object.prototype)).toEqual([]);
  }

  test('as values', () => {
    const receiver = fedWithValues(options);
    const name = fc.constantFrom(
      'Ball',
      'BallKicked',
      'BallInGoal',
      'Whistle',
      'Data',
      'Object',
      '',
      '__proto__',
      '*',
    );
    const key = fc.constantFrom(
      'player',
      'x',
      'y',
      'z',
      '__proto__',
      'constructor',
      'describe',
      'then',
    );
    const junk = fc.anything({
      key,
      maxDepth: 2,
      withBigInt: true,
      withDate: true,
      withMap: true,
      withBoxedValues: true,
      withNullPrototype: true,
      withSparseArray: true,
    });
    const mostly = (usual) => fc.oneof({ weight: 5, arbitrary: usual }, junk);
    const damaged = fc.record({
      boo: mostly(fc.constant(1)),
      type: mostly(fc.array(name, { maxLength: 4 }).map((names) => names.join('.'))),
      fields: mostly(fc.dictionary(key, junk, { maxKeys: 2 })),
    });
    fc.assert(fc.property(mostly(damaged), receiver.feed), { seed: 2, numRuns: 10_000 });
    expectOnlyAllowed(receiver);
  });

  test.each([
    ['cbor', [everything(), extras()]],
    ['json', [{ text: 'a "b" é', list: [1, null, { deep: true }] }]],
  ])('as %s', (encoding, samples) => {
    const [sender, receiver] = [
      fedWithBytes({ types: Message }, { encoding }),
      fedWithBytes(options),
    ];
    for (const message of [
      ...samples.map((fields) => new Data(fields)),
      new BallKicked(),
      new BallInGoal(),
      new Whistle(),
    ]) {
      sender.messenger.send(message);
    }
    const damage = ({ subject, data }, changes) =>
      receiver.feed({ subject, data: edited(data, changes) });
    fc.assert(fc.property(fc.constantFrom(...sender.published), edits, damage), {
      seed: 3,
      numRuns: 20_000,
    });
    expectOnlyAllowed(receiver);
  });
});

describe('static schema', () => {
  class Score extends BallMessage {
    static schema = z.object({ goals: z.number(), team: z.string().default('Reds') });
  }
  class FinalScore extends Score {}
  const withSchema = (schema) => Object.assign(classNamed('Checked'), { schema });

  test('its output becomes the fields, and a subclass keeps those that it does not know', () => {
    const { feed, heard, errors } = fedWithValues({ types: [Score, FinalScore] });
    for (const type of ['Ball.Score', 'Ball.Score.FinalScore']) {
      feed(envelope({ goals: 'many' }, type));
      feed(envelope({ goals: 1, extra: true }, type));
    }
    expect(heard).toEqual([
      { goals: 1, team: 'Reds' },
      { goals: 1, team: 'Reds', extra: true },
    ]);
    expectError(errors[1], 'SCHEMA_FAILED', 'FinalScore', 'goals: ');
    expect(errors[0].cause).toMatchObject([{ path: ['goals'] }]);
  });

  test("a parent's strict schema refuses a subclass's own fields", () => {
    const Strict = withSchema(z.strictObject({}));
    const { feed, errors } = fedWithValues({ types: [Strict, classNamed('Child', Strict)] });
    feed(envelope({ own: 1 }, 'Checked.Child'));
    expectError(errors[0], 'SCHEMA_FAILED', 'own');
  });

  test('any Standard Schema will do, whichever form its paths take', () => {
    const validate = () => ({
      issues: [{ message: 'bad', path: [{ key: 'a' }, 0] }, { message: 'worse' }],
    });
    const { feed, errors } = fedWithValues({ types: withSchema({ '~standard': { validate } }) });
    feed(envelope({}, 'Checked'));
    expectError(errors[0], 'SCHEMA_FAILED', '(a.0: bad; fields: worse)');
  });

  test.each([[3], [{ constructor: 1 }]])('an output of %p is refused', (output) => {
    const { feed, errors } = fedWithValues({ types: withSchema(z.any().transform(() => output)) });
    feed(envelope({}, 'Checked'));
    expectError(errors[0], 'SCHEMA_FAILED');
  });

  test('an asynchronous one keeps the order, holds 10,000 at most, and is awaited by close', async () => {
    const slow = gate();
    const Checked = withSchema(
      z.object({ ok: z.boolean() }).refine(({ ok }) => slow.promise.then(() => ok)),
    );
    const { feed, heard, errors, link } = fedWithValues({ types: [Checked, Data] });
    for (const ok of [true, false]) feed(envelope({ ok }, 'Checked'));
    for (let n = 2; n <= 10_000; n++) feed(envelope({ n }));
    expect(heard).toEqual([]);
    slow.open();
    await link.close();
    expect([heard[0].ok, heard[1].n, heard.at(-1).n]).toEqual([true, 2, 9999]);
    expect(errors.map(({ code }) => code)).toEqual(['QUEUE_FULL', 'SCHEMA_FAILED']);
  });
});
