// The second release at one end, and this one at the other. Both releases meet shared state too.
import { Blob } from 'node:buffer';
import * as core from 'boo-messenger';
import * as bridges from 'boo-messenger/bridge';
import { natsTransport } from 'boo-messenger/nats';
import * as first from '../fixtures/first-release.cjs';
import * as second from '../fixtures/second-release.cjs';
import { classNamed, rejectionOf, throwing } from '../support/fixtures.js';
import { useNats } from '../support/nats.js';
import { channel, closePorts } from '../support/ports.js';
import { everything, expectExtras, extras, until } from '../support/wire.js';

const nats = useNats();
afterEach(closePorts);

const current = { ...core, ...bridges, natsTransport };

function endOf(release, transport, moreOptions) {
  const [Data, Ask] = [
    classNamed('Data', release.Message),
    classNamed('Ask', release.RequestMessage),
  ];
  const [messenger, heard, errors] = [new release.Messenger(), [], []];
  const onError = ({ code }) => errors.push(code);
  const options = { types: [Data, Ask], onError, ...moreOptions({ Data, Ask }) };
  const link = release.bridge(messenger, transport, options);
  const own = new Set();
  messenger.on(Data, (message) => own.has(message) || heard.push({ ...message }));
  function send(fields, way = 'send') {
    const message = Object.assign(new Data(), fields);
    own.add(message);
    messenger[way](message);
  }
  return { messenger, heard, errors, send, link, Data, Ask };
}

const transports = {
  async 'a port'() {
    const [near, far] = channel();
    return [second.portTransport(near), current.portTransport(far)];
  },
  NATS: async () => [
    second.natsTransport(await nats.connected()),
    natsTransport(await nats.connected()),
  ],
};

test.each(Object.keys(transports))(
  'on %s, values, replies and errors cross both ways',
  async (name) => {
    const [older, newer] = await transports[name]();
    const both = ({ Ask }) => ({ asks: Ask, answers: Ask });
    const [old, now] = [endOf(second, older, both), endOf(current, newer, both)];
    await Promise.all([old.link.ready, now.link.ready]);
    const thrown = Object.assign(new Error('No', { cause: new Error('Why') }), { code: 7 });
    for (const [from, to] of [
      [old, now],
      [now, old],
    ]) {
      from.send(everything());
      from.send(extras());
      await until(() => to.heard.length === 2);
      expect(to.heard[0]).toEqual(everything());
      expectExtras(to.heard[1]);
      to.messenger.respond(to.Ask, () => new Date(1), { once: true });
      expect(await from.messenger.requestAsync(new from.Ask())).toEqual(new Date(1));
      to.messenger.respond(to.Ask, throwing(thrown), { once: true });
      const { message, code } = await rejectionOf(from.messenger.requestAsync(new from.Ask()));
      expect([message, code]).toEqual(['No', 7]);
    }
    expect([old.errors, now.errors]).toEqual([[], []]);
  },
);

describe.each([
  ['first', first],
  ['second', second],
])('the %s release', (_, release) => {
  function setUpEnds(portOptions?) {
    const [near, far] = channel();
    return [
      endOf(release, release.portTransport(near), () => ({})),
      endOf(current, current.portTransport(far, portOptions), ({ Data }) => ({ retained: Data })),
    ];
  }

  test('takes a change of state as a message, and ignores the rest', async () => {
    const [old, now] = setUpEnds();
    now.send({ n: 1 }, 'retain');
    now.messenger.forget(now.Data);
    now.send({ n: 2 });
    old.send({ n: 3 }, 'retain');
    await until(() => old.heard.length === 2 && now.heard.length === 1);
    expect([old.heard, now.heard]).toEqual([[{ n: 1 }, { n: 2 }], [{ n: 3 }]]);
    const kept = [old.messenger.latest(old.Data).n, now.messenger.latest(now.Data)];
    expect([kept, old.errors, now.errors]).toEqual([[3, undefined], [], []]);
  });

  test('reads a small transfer, and clearly refuses a large one and a Blob', async () => {
    const [old, now] = setUpEnds({ transfer: ({ bytes }) => bytes && [bytes.buffer] });
    now.send({ bytes: new Uint8Array(2 ** 21) });
    now.send({ blob: new Blob(['a']) });
    now.send({ bytes: new Uint8Array([1, 2]) });
    await until(() => old.heard.length);
    expect(old.heard).toEqual([{ bytes: new Uint8Array([1, 2]) }]);
    expect([old.errors, now.errors]).toEqual([['TOO_LARGE', 'MALFORMED'], []]);
  });
});
