import { Message, Messenger } from 'boo-messenger';
import { bridge } from 'boo-messenger/bridge';
import { natsTransport } from 'boo-messenger/nats';

export class Data extends Message {
  constructor(fields = {}) {
    super();
    Object.defineProperties(this, Object.getOwnPropertyDescriptors(fields));
  }
  describe() {}
  set guarded(_value) {
    throw new Error('A setter ran.');
  }
}

/** A value of every sort that may cross. */
export const everything = () => ({
  text: 'a "b" é 😀',
  numbers: [0, -0, 1.5, -7, 2 ** 53, NaN, -Infinity],
  flags: [true, false, null, undefined],
  missing: undefined,
  bigints: [1n, -(2n ** 63n), 2n ** 200n],
  date: new Date(1766210000123),
  map: new Map([[{ key: 1 }, new Set(['a', new Map()])]]),
  bytes: new Uint8Array([0, 255]),
  floats: new Float32Array([1.5]),
  longs: new BigInt64Array([-1n]),
  nested: { constructor: 'kept', list: [{}] },
});

/** The values that only version 2 carries. */
export const extras = () => ({
  error: Object.assign(new RangeError('Too far', { cause: new Error('Wind') }), { metres: 3n }),
  pattern: /a.b/giu,
  buffer: new Uint8Array([1, 2, 255]).buffer,
  lookalike: { $boo: 'RegExp', value: ['a', ''] },
});

export function expectExtras(fields) {
  const { error, pattern, buffer, lookalike } = fields;
  expect([error instanceof RangeError, error.message, error.cause.message, { ...error }]).toEqual([
    true,
    'Too far',
    'Wind',
    { metres: 3n },
  ]);
  expect([pattern, [...new Uint8Array(buffer)], lookalike]).toEqual([
    /a.b/giu,
    [1, 2, 255],
    extras().lookalike,
  ]);
}

/** A messenger with a bridge, and all that it hears and reports. */
export function peer(transport, options) {
  const [heard, errors, warnings] = [[], [], []];
  const messenger = new Messenger({ onWarning: (warning) => warnings.push(warning) });
  messenger.on(Message, (message) => heard.push(message));
  const onError = (error, context) => errors.push(Object.assign(Object(error), { context }));
  const link = bridge(messenger, transport, { onError, ...options });
  return { messenger, heard, errors, warnings, link };
}

/** A peer that is fed by hand, as a port would feed it. */
export function fedWithValues(options) {
  let feed;
  const open = (host) => {
    feed = host.receive;
    return { send() {}, close() {} };
  };
  return { ...peer({ open }, options), feed };
}

/** A peer that is fed by hand with NATS payloads, and whose own are kept. It tests the encoding. */
export function fedWithBytes(options, transportOptions?) {
  const published = [];
  const callbacks = new Map();
  const connection = {
    publish: (subject, data, options) => published.push({ subject, data, reply: options?.reply }),
    subscribe(subject, { callback }) {
      callbacks.set(subject.split('.')[0], callback);
      return {};
    },
    flush: async () => {},
  };
  const feed = (message) => callbacks.get(message.subject.split('.')[0])(null, message);
  return { ...peer(natsTransport(connection, transportOptions), options), feed, published };
}

/** Polls a condition, which may be async. */
export async function until(condition) {
  for (let tries = 0; !(await condition()); tries++) {
    if (tries > 6000) throw new Error(`Never true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
