// What a port carries without copying it, and what is said of a value or an error that cannot cross.
import { Blob, File } from 'node:buffer';
import { BroadcastChannel, MessageChannel } from 'node:worker_threads';
import { RequestMessage } from 'boo-messenger';
import { portTransport } from 'boo-messenger/bridge';
import { expectError, expectRefusal, rejectionOf, throwing } from '../support/fixtures.js';
import { channel, closePorts, pair, ports } from '../support/ports.js';
import { Data, fedWithBytes, peer, until } from '../support/wire.js';

afterEach(closePorts);

class Invert extends RequestMessage {}

const FRAME_BYTES = 1920 * 1080 * 4;
const types = [Data, Invert];

function transferring(nearOptions, farOptions?) {
  const [a, b] = channel();
  return [
    peer(portTransport(a, nearOptions), { types, asks: Invert }),
    peer(portTransport(b, farOptions), { types, answers: Invert }),
  ];
}

async function crossed([near, far], fields) {
  near.messenger.send(new Data(fields));
  await until(() => far.heard.length + near.errors.length + far.errors.length > 0);
  expect([near.errors, far.errors]).toEqual([[], []]);
  return far.heard[0];
}

describe('transfer', () => {
  const transfer = ({ pixels }) => [pixels.buffer];

  test.each([
    ['at once', {}],
    ['while a handshake holds it', { handshake: true }],
  ])('moves a 1080p frame %s', async (_, options) => {
    const [near, far] = transferring({ transfer, ...options });
    const pixels = new Uint8ClampedArray(FRAME_BYTES).fill(7);
    near.messenger.send(new Data({ pixels, lastRow: pixels.subarray(-7680) }));
    expect(pixels.length).toBe(0);
    await until(() => far.heard.length);
    const [{ pixels: arrived, lastRow }] = far.heard;
    expect([arrived.length, lastRow.length, lastRow[0]]).toEqual([FRAME_BYTES, 7680, 7]);
    expect(lastRow.buffer).toBe(arrived.buffer);
  });

  test('moves a bare ArrayBuffer and a MessagePort', async () => {
    const { port1, port2 } = new MessageChannel();
    ports.push(port1);
    const ends = transferring({ transfer: ({ buffer, port }) => [buffer, port] });
    const arrived = await crossed(ends, { buffer: new ArrayBuffer(FRAME_BYTES), port: port2 });
    arrived.port.postMessage('hello');
    expect(await new Promise((resolve) => port1.once('message', resolve))).toBe('hello');
    expect(arrived.buffer.byteLength).toBe(FRAME_BYTES);
  });

  test('moves a request, and transferReply its reply', async () => {
    const [near, far] = transferring({ transfer }, { transferReply: (reply) => [reply.buffer] });
    far.messenger.respond(Invert, async ({ pixels }) => pixels.fill(255));
    const request = Object.assign(new Invert(), { pixels: new Uint8Array(FRAME_BYTES) });
    const reply = await near.messenger.requestAsync(request);
    expect([reply.length, reply.at(-1), request.pixels.length]).toEqual([FRAME_BYTES, 255, 0]);
  });

  test('leaves the limit on what is still copied', () => {
    const [near] = transferring({ transfer });
    const pixels = new Uint8Array(8);
    near.messenger.send(new Data({ pixels, copied: new Uint8Array(FRAME_BYTES) }));
    expectError(near.errors[0], 'TOO_LARGE', '"copied"', '"transfer"');
    expect(pixels.length).toBe(8);
  });

  test.each([
    ['a view', ({ pixels }) => [pixels], 'List its buffer'],
    ['no array', ({ pixels }) => pixels.buffer, 'Return an array'],
    ['what no field holds', () => [new ArrayBuffer(1)], 'No field holds it'],
    ['a missing field', ({ other }) => [other], 'Leave it out'],
  ])('refuses %s, and moves nothing', (_, wrong, fix) => {
    const [near] = transferring({ transfer: wrong });
    const pixels = new Uint8Array(8);
    near.messenger.send(new Data({ pixels }));
    expectError(near.errors[0], 'CANNOT_CROSS', 'Data', fix);
    expect(pixels.length).toBe(8);
  });

  test.each([{ transfer }, {}])('a buffer that has gone is refused, with %p', (options) => {
    const [[first], [second]] = [transferring({ transfer }), transferring(options)];
    const message = new Data({ pixels: new Uint8Array(8) });
    first.messenger.send(message);
    second.messenger.send(message);
    expectError(second.errors[0], 'CANNOT_CROSS', '"pixels"', 'transferred before');
  });

  test('is refused where nothing can be moved', () => {
    const broadcast = new BroadcastChannel('pixels');
    ports.push(broadcast);
    expectRefusal(() => portTransport(broadcast, { transfer }), 'BAD_OPTION', 'cannot transfer');
  });
});

describe('on a port', () => {
  test('a Blob and a File arrive, whatever their size', async () => {
    const { blob, file } = await crossed(pair({ types }), {
      blob: new Blob([new Uint8Array(FRAME_BYTES)], { type: 'image/png' }),
      file: new File(['Ada'], 'team.txt', { type: 'text/plain', lastModified: 5 }),
    });
    expect([blob.size, blob.type]).toEqual([FRAME_BYTES, 'image/png']);
    const facts = [file.name, file.type, file.lastModified, await file.text()];
    expect(facts).toEqual(['team.txt', 'text/plain', 5, 'Ada']);
  });

  test('shared memory stays shared', async () => {
    const memory = new SharedArrayBuffer(FRAME_BYTES);
    const arrived = await crossed(pair({ types }), { memory, view: new Int32Array(memory, 8, 2) });
    new Int32Array(memory)[2] = 42;
    expect([[...arrived.view], new Int32Array(arrived.memory)[2]]).toEqual([[42, 0], 42]);
  });
});

test.each([
  ['a view of shared memory', new Int32Array(new SharedArrayBuffer(8))],
  ['a Blob', new Blob(['a'])],
])('off a port, %s is refused', (_, value) => {
  const { messenger, errors, published } = fedWithBytes({ types });
  messenger.send(new Data({ value }));
  expectError(errors[0], 'CANNOT_CROSS', 'crosses only a port');
  expect(published).toEqual([]);
});

test.each([
  [{ order: { items: [{}, { onClick() {} }] } }, 'at order.items[1].onClick.'],
  [{ byName: new Map([['Ada L', new Set([Symbol()])]]) }, 'at byName["Ada L"][0].'],
  [{ done: [[]], order: { notes: ['\uFEFF'] } }, 'At order.notes[0],'],
])('a refusal has the whole path: %#', (fields, path) => {
  const { messenger, errors } = fedWithBytes({ types });
  messenger.send(new Data(fields));
  expectError(errors[0], 'CANNOT_CROSS', path);
});

describe("a responder's error", () => {
  function askAndFail(error) {
    const [near, far] = transferring();
    far.messenger.respond(Invert, throwing(error));
    return rejectionOf(near.messenger.requestAsync(new Invert()));
  }

  test('keeps its cause and its fields', async () => {
    const cause = new TypeError('No disk', { cause: 5 });
    const thrown = Object.assign(new Error('Not saved', { cause }), { at: new Date(1), tries: 3 });
    const error = await askAndFail(thrown);
    expect({ ...error }).toEqual({ at: new Date(1), tries: 3 });
    expect([error.cause.name, error.cause.message, error.cause.cause]).toEqual([
      'TypeError',
      'No disk',
      5,
    ]);
  });

  test('with a field that cannot cross, keeps its name, message, code and cause', async () => {
    const cause = Object.assign(new Error('Refused'), { status: 503 });
    const fields = { code: 7, token: 'secret', retry() {} };
    const thrown = Object.assign(new Error('Not saved', { cause }), fields);
    Object.defineProperty(cause, 'cause', { value: thrown });
    const error = await askAndFail(thrown);
    expect([error.message, { ...error }]).toEqual(['Not saved', { code: 7 }]);
    expect([error.cause.message, { ...error.cause }]).toEqual(['Refused', { status: 503 }]);
  });

  test('keeps the errors of an AggregateError', async () => {
    const { errors } = await askAndFail(new AggregateError([new RangeError('Far')], 'Several'));
    expect(errors.map(String)).toEqual(['RangeError: Far']);
  });
});
