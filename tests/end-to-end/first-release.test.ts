// The first release at one end, and this one at the other.
import * as core from 'boo-messenger';
import * as bridges from 'boo-messenger/bridge';
import { natsTransport } from 'boo-messenger/nats';
import * as first from '../fixtures/first-release.cjs';
import { classNamed, rejectionOf } from '../support/fixtures.js';
import { useNats } from '../support/nats.js';
import { channel, closePorts } from '../support/ports.js';
import { everything, until } from '../support/wire.js';

const nats = useNats();
afterEach(closePorts);

const current = { ...core, ...bridges, natsTransport };

async function endOf(release, transport, moreOptions = () => ({})) {
  const [Data, Ask] = [
    classNamed('Data', release.Message),
    classNamed('Ask', release.RequestMessage),
  ];
  const [messenger, heard, errors] = [new release.Messenger(), [], []];
  const options = {
    types: [Data, Ask],
    onError: ({ code }) => errors.push(code),
    ...moreOptions(Ask),
  };
  const link = release.bridge(messenger, transport, options);
  messenger.on(release.Message, (message) => message.isOwn || heard.push({ ...message }));
  const send = (fields) =>
    messenger.send(
      Object.defineProperty(Object.assign(new Data(), fields), 'isOwn', { value: true }),
    );
  return { messenger, heard, errors, send, link, Ask };
}

const transports = {
  async 'a port'() {
    const [near, far] = channel();
    return [first.portTransport(near), current.portTransport(far, { handshake: true })];
  },
  NATS: async () => [
    first.natsTransport(await nats.connected()),
    natsTransport(await nats.connected()),
  ],
};

describe.each(Object.keys(transports))('on %s', (name) => {
  async function setUpEnds() {
    const [older, newer] = await transports[name]();
    const [old, now] = [
      await endOf(first, older),
      await endOf(current, newer, (asks) => ({ asks })),
    ];
    if (name === 'NATS') await Promise.all([old.link.ready, now.link.ready]);
    old.send(everything());
    await until(() => now.heard.length);
    return { old, now };
  }

  test('all that version 1 carries crosses both ways', async () => {
    const { old, now } = await setUpEnds();
    const fields = { ...everything(), lookalike: { $boo: 'RegExp' } };
    now.send(fields);
    await until(() => old.heard.length);
    expect([now.heard, old.heard, now.errors, old.errors]).toEqual([
      [everything()],
      [fields],
      [],
      [],
    ]);
  });

  test('the older end refuses an Error clearly, and takes no request for a message', async () => {
    const { old, now } = await setUpEnds();
    now.send({ error: new Error() });
    const { code } = await rejectionOf(now.messenger.requestAsync(new now.Ask(), { timeout: 200 }));
    now.send({ last: true });
    await until(() => old.heard.length);
    expect([code, old.heard, old.errors]).toEqual(
      name === 'NATS'
        ? ['NO_RESPONDER', [{ last: true }], ['UNKNOWN_VERSION']]
        : ['TIMEOUT', [{ last: true }], ['UNKNOWN_VERSION', 'UNKNOWN_VERSION']],
    );
  });
});
