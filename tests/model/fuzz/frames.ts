// What an untrusted client might send: frames that are nearly right, damaged ones, and costly ones.
import fc from 'fast-check';
import { edited, edits } from '../../support/damage.js';

const key = fc.oneof(
  fc.constantFrom('x', 'text', 'value', 'name', 'message', '$boo', 'toJSON', 'then', 'length'),
  fc.constantFrom('__proto__', 'constructor', 'prototype', 'toString', 'stack'),
  fc.string({ maxLength: 3 }),
);
const number = fc.oneof(fc.integer({ min: -2, max: 5 }), fc.maxSafeInteger(), fc.double());
const simple = fc.oneof(number, fc.string(), fc.boolean(), fc.constant(null));
const taggedKind = fc.constantFrom(
  ...'Object Error RegExp ArrayBuffer Date Set Map bigint number undefined File'.split(' '),
  ...'Uint8Array Float64Array Function Proxy'.split(' '),
);

const { value, record } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    simple,
    fc.array(tie('value'), { maxLength: 3 }),
    tie('record'),
    fc.record({ $boo: taggedKind, value: tie('value') }),
  ),
  record: fc.dictionary(key, tie('value'), { maxKeys: 3 }),
}));

const mostly = (usual) => fc.oneof({ weight: 15, arbitrary: usual }, value);
const type = mostly(
  fc.constantFrom(
    ...'Chat Move Theme Theme.Dark Theme.Dark.Odd Count Secret Chat.Secret Request.Echo'.split(' '),
    '',
  ),
);
const stamp = mostly(fc.record({ clock: number, by: fc.nat(3), served: value }));

const envelope = fc.record(
  {
    boo: mostly(fc.constantFrom(1, 2, 2)),
    kind: mostly(fc.constantFrom('message', 'message', 'request', 'reply', 'failure', 'nobody')),
    type,
    fields: mostly(record),
    call: mostly(fc.string()),
    ...{ origin: number, serial: number, via: value, moved: value, isPlain: value },
    ...{ stamp, turn: mostly(fc.nat(3)), server: value },
  },
  { requiredKeys: ['boo', 'kind', 'type', 'fields', 'call'] },
);

const STATE_KINDS = 'hello welcome change current outdated check answer noted'.split(' ');
const state = fc.record(
  { booState: mostly(fc.constantFrom(...STATE_KINDS)), type, stamp, envelope: mostly(envelope) },
  { requiredKeys: ['booState', 'type', 'stamp'] },
);

const text = fc.oneof(envelope, envelope, state).map((frame) => JSON.stringify(frame));

const inChat = (json) => `{"boo":2,"kind":"message","type":"Chat","fields":{"text":${json}}}`;
const listOf = (count, item) => `[${Array.from({ length: count }, (_, i) => item(i))}]`;
const COSTLY = [
  (size) => '['.repeat(size) + ']'.repeat(size),
  (size) => listOf(size, () => '{}'),
  (size) => `"${'é'.repeat(size * 3)}"`,
  (size) => `{"$boo":"bigint","value":"${'f'.repeat(size * 3)}"}`,
  (size) => `{"$boo":"Uint8Array","value":"${'AAAA'.repeat(size)}"}`,
  (size) => `{"$boo":"RegExp","value":["${'\\\\p{RGI_Emoji}'.repeat(size / 400)}","iv"]}`,
  (size) => listOf(size / 15, () => '{"$boo":"Error","value":{"name":"","message":""}}'),
  // These all have one hash.
  (size) =>
    `{"$boo":"Set","value":${listOf(size / 15, (i) => `{"$boo":"bigint","value":"${i}${'0'.repeat(16)}"}`)}}`,
];

/** Each gives the bytes of a frame, and whether it is binary. */
export const frames = fc.oneof(
  { weight: 400, arbitrary: text.map((each) => [each, false]) },
  {
    weight: 40,
    arbitrary: fc
      .tuple(text, edits)
      .map(([each, at]) => [String(Buffer.from(edited(Buffer.from(each), at))), false]),
  },
  { weight: 4, arbitrary: fc.tuple(fc.uint8Array(), fc.boolean()) },
  fc
    .tuple(fc.constantFrom(...COSTLY), fc.constantFrom(3000, 30_000, 300_000))
    .map(([make, size]) => [inChat(make(size)), false]),
);
