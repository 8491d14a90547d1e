// A message arrives, or somebody is told. Every promise of a link settles.
import { natsTransport } from 'boo-messenger/nats';
import { buildSync } from 'esbuild';
import { launchChromium } from '../../support/browser.js';
import {
  BallKicked,
  expectError,
  gate,
  GetScore,
  rejectionOf,
  tick,
  Whistle,
} from '../../support/fixtures.js';
import { closeIdleLink, failedRedial, useNats } from '../../support/nats.js';
import { root } from '../../support/processes.js';
import { Data, peer, until } from '../../support/wire.js';

const config = `
  websocket { listen: "127.0.0.1:-1", no_tls: true }
  no_auth_user: anyone
  max_pending: 2MB
  write_deadline: "200ms"
  authorization { users: [
    { user: anyone, password: none }
    { user: deaf, password: none, permissions: { subscribe: { deny: "boo.>" } } }
    { user: mute, password: none, permissions: { publish: { deny: ">" } } }
  ] }`;
const nats = useNats(() => ({ config }));
const { connected, localPeer } = nats;

const patient = { reconnectTimeWait: 20, reconnectJitter: 0, maxReconnectAttempts: -1 };
const codesOf = ({ errors }) => errors.map(({ code, name }) => code ?? name);
const large = () => new Data({ text: 'x'.repeat(500_000) });

describe('a user who is denied', () => {
  test('subscribing: ready rejects', async () => {
    const made = peer(natsTransport(await connected({ user: 'deaf', pass: 'none' })), {
      types: Whistle,
    });
    expect((await rejectionOf(made.link.ready)).message).toMatch(
      /Permissions Violation for Subscription/,
    );
    expect(codesOf(made)).toEqual(['PermissionViolationError']);
  });

  test('publishing: the link that sent is told, by the time that it has closed', async () => {
    const connection = await connected({ user: 'mute', pass: 'none' });
    const [a, b] = await Promise.all(
      [Whistle, BallKicked].map((types) => localPeer({ types }, {}, connection)),
    );
    a.messenger.send(new Whistle());
    await a.link.close();
    expect([codesOf(a), a.errors[0].context.direction, b.errors]).toEqual([
      ['PermissionViolationError'],
      'outgoing',
      [],
    ]);
  });

  test('asking: the request rejects; answering: the answerer is told', async () => {
    const mute = await localPeer(
      { types: GetScore, asks: GetScore, answers: GetScore },
      {},
      await connected({ user: 'mute', pass: 'none' }),
    );
    expect((await rejectionOf(mute.messenger.requestAsync(new GetScore()))).name).toBe(
      'PermissionViolationError',
    );
    mute.messenger.respond(GetScore, () => 3);
    const other = await localPeer({ types: GetScore, asks: GetScore });
    expectError(
      await rejectionOf(other.messenger.requestAsync(new GetScore(), { timeout: 300 })),
      'TIMEOUT',
    );
    expect(codesOf(mute)).toEqual(['PermissionViolationError']);
  });
});

test('when the connection closes, ready, close and a request all settle', async () => {
  const connection = await connected();
  const options = { types: [Whistle, GetScore], asks: GetScore };
  const [closing, asking] = await Promise.all([1, 2].map(() => localPeer(options, {}, connection)));
  await nats.server.freeze();
  const opening = peer(natsTransport(connection), options);
  const waits = [opening.link.ready, asking.messenger.requestAsync(new GetScore())].map(
    rejectionOf,
  );
  const closed = closing.link.close();
  await tick();
  await connection.close();
  await Promise.all([closed, opening.link.closed, asking.link.closed]);
  expect((await Promise.all(waits)).map(({ code }) => code)).toEqual([
    'BRIDGE_CLOSED',
    'BRIDGE_CLOSED',
  ]);
});

describe('close, while an async handler works', () => {
  /** `handle` also gets a promise, which resolves when only a handler can keep the link open. */
  async function closeDuring(handle) {
    const options = { types: [Whistle, BallKicked] };
    const [connection, waiting] = [await connected(), gate()];
    const [here, there] = [await localPeer(options, {}, connection), await localPeer(options)];
    here.messenger.on(BallKicked, () => handle(here, waiting.promise));
    there.messenger.send(new BallKicked());
    await until(() => here.heard.length);
    await Promise.all([here.link.close(), closeIdleLink(connection).then(waiting.open)]);
    return { here, there };
  }

  test('waits for it, and what it sends crosses', async () => {
    const { here, there } = await closeDuring(async ({ messenger }, waiting) => {
      await waiting;
      messenger.send(new Whistle());
    });
    expect([here.heard.length, here.errors]).toEqual([2, []]);
    await until(() => there.heard.length === 2);
  });

  test('does not wait for the handler that calls it', async () => {
    const { here } = await closeDuring(async ({ link }) => await link.close());
    expect(here.errors).toEqual([]);
  });

  test('gives up on one that never ends, and reports that', async () => {
    const { here } = await closeDuring(() => new Promise(() => {}));
    expect(codesOf(here)).toEqual(['TIMEOUT']);
  });
});

describe('a killed server', () => {
  test('is reported, and what is sent meanwhile is held, up to 8 MiB, and then published', async () => {
    const connection = await connected(patient);
    const [a, b] = await Promise.all([1, 2].map(() => localPeer({ types: Data }, {}, connection)));
    await nats.server.stop();
    await until(() => a.errors.length);
    for (let n = 0; n < 3; n++) a.messenger.send(new Data({ n }));
    await nats.restart();
    await until(() => b.heard.length === 3);
    expect([b.heard.map(({ n }) => n), codesOf(a)]).toEqual([[0, 1, 2], ['BRIDGE_FAILED']]);

    await nats.server.stop();
    await until(() => a.errors.length === 2);
    for (let n = 0; n < 20; n++) a.messenger.send(large());
    expect(codesOf(a).slice(2)).toEqual(Array(3).fill('QUEUE_FULL'));
  });

  test('loses nothing of a link that is made meanwhile', async () => {
    const connection = await connected(patient);
    const options = { types: [Whistle, GetScore] };
    const other = await localPeer({ ...options, answers: GetScore }, {}, connection);
    other.messenger.respond(GetScore, () => 3);
    await nats.server.stop();
    await until(() => other.errors.length);
    const late = peer(natsTransport(connection), { ...options, asks: GetScore });
    late.messenger.send(new Whistle());
    const score = late.messenger.requestAsync(new GetScore());
    await failedRedial(connection);
    await nats.restart();
    await late.link.ready;
    expect([await score, other.heard.length, late.errors]).toEqual([3, 1, []]);
  });

  test('ends the link when the client gives up, which says what was lost', async () => {
    const a = await localPeer(
      { types: Whistle },
      {},
      await connected({ reconnectTimeWait: 100, maxReconnectAttempts: 3 }),
    );
    await nats.server.stop();
    await until(() => a.errors.length);
    a.messenger.send(new Whistle());
    await a.link.closed;
    expect(a.errors.map(({ message }) => message)).toEqual(
      ['was lost', 'given up', '1 held'].map(expect.stringContaining),
    );
  });
});

test('a frozen server is reported, what waits for it is bounded, and close rejects', async () => {
  const connection = await connected();
  const a = await localPeer({ types: Data }, {}, connection);
  await nats.server.freeze();
  for (let n = 0; n < 400; n++) a.messenger.send(large());
  expect(connection.stats().outBytes).toBeLessThan(65 * 2 ** 20);
  expect(new Set(codesOf(a))).toEqual(new Set(['QUEUE_FULL']));
  await until(() => codesOf(a).includes('BRIDGE_FAILED'));
  expectError(await rejectionOf(a.link.close()), 'TIMEOUT', 'did not answer');
  await a.link.closed;
});

test('a slow consumer that the server drops is told', async () => {
  const connection = await connected(patient);
  const slow = await localPeer({ types: Data }, {}, connection);
  const sender = await localPeer({ types: Data, incoming: [] });
  // As a process does that is too busy to read.
  const { socket } = connection.protocol.transport;
  socket.pause();
  for (let n = 0; n < 60; n++) sender.messenger.send(large());
  await sender.link.close();
  socket.resume();
  await until(() => slow.errors.length);
  expect(slow.errors.map(({ message }) => message)).toContainEqual(
    expect.stringMatching(/slow consumer/i),
  );
});

test('a browser sends typed arrays and asks over WebSocket', async () => {
  const contents = `
    import { wsconnect } from '@nats-io/nats-core';
    import { hermes, Message, RequestMessage } from 'boo-messenger';
    import { bridge } from 'boo-messenger/bridge';
    import { natsTransport } from 'boo-messenger/nats';
    class Data extends Message {}
    class GetScore extends RequestMessage {}
    globalThis.play = async (servers) => {
      await bridge(hermes, natsTransport(await wsconnect({ servers })), { types: [Data, GetScore], asks: GetScore }).ready;
      hermes.send(Object.assign(new Data(), { floats: new Float32Array([1.5]), bytes: new Uint8Array([7]) }));
      return String(await hermes.requestAsync(new GetScore()));
    };`;
  const [{ text }] = buildSync({
    stdin: { contents, resolveDir: root },
    bundle: true,
    write: false,
  }).outputFiles;
  const here = await localPeer({ types: [Data, GetScore], answers: GetScore });
  here.messenger.respond(GetScore, () => new Float64Array([2.5, 3]));
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.addScriptTag({ content: text });
    expect(await page.evaluate(`play('${nats.server.websocket}')`)).toBe('2.5,3');
    expect(here.heard).toStrictEqual([
      new Data({ floats: new Float32Array([1.5]), bytes: new Uint8Array([7]) }),
    ]);
  } finally {
    await browser.close();
  }
});
