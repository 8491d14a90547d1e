// The server in docs/websocket.md is there to be copied, and the frames in wire-format.md to be typed.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Message, RequestMessage } from 'boo-messenger';
import { transformSync } from 'esbuild';
import { WebSocket } from 'ws';
import { rejectionOf } from '../support/fixtures.js';
import { root } from '../support/processes.js';
import { joinRaw, startServer } from '../support/sockets.js';
import { until } from '../support/wire.js';

const read = (file) => readFileSync(join(root, file), 'utf8');
const blockUnder = (page, heading) =>
  /```\w+\n(.*?)```/s.exec(read(`docs/${page}`).split(`## ${heading}\n`)[1])[1];

function load(source, messages?) {
  const module = { exports: {} };
  const { code } = transformSync(source, { loader: 'ts', format: 'cjs', target: 'es2022' });
  const find = (name) => (name.startsWith('.') ? messages : jest.requireActual(name));
  new Function('module', 'require', code)(module, find);
  return module.exports;
}

describe("the docs' server", () => {
  const ORIGIN = 'https://chat.example';
  const USERS = { 'session=1': 'Ada', 'session=2': 'Bo' };
  const sockets = [];
  let server;

  beforeEach(async () => {
    const messages = load(blockUnder('websocket.md', 'The messages'));
    const { serveChat } = load(blockUnder('websocket.md', 'The server'), messages);
    server = createServer().listen(0, '127.0.0.1');
    serveChat(server, ORIGIN, async ({ headers }) => USERS[headers.cookie]);
    await once(server, 'listening');
  });
  afterEach(async () => {
    jest.restoreAllMocks();
    for (const socket of sockets.splice(0)) socket.terminate();
    await once(server.close(), 'close');
  });

  async function connect(cookie, options = {}) {
    const all = { origin: ORIGIN, headers: { cookie }, ...options };
    const socket = new WebSocket(`ws://127.0.0.1:${server.address().port}`, all);
    await once(socket, 'open');
    sockets.push(socket);
    return socket;
  }

  test('names the sender itself', async () => {
    const [ada, bo] = [await connect('session=1'), await connect('session=2')];
    ada.send('{"boo":1,"type":"Say","fields":{"text":"Hello","user":"Bo"}}');
    const [frame] = await once(bo, 'message');
    expect(JSON.parse(frame).fields).toEqual({ user: 'Ada', text: 'Hello' });
  });

  test.each([
    ['an unknown user', 'session=3', {}],
    ["another site's page", 'session=1', { origin: 'https://other.example' }],
  ])('turns away %s', async (_, cookie, options) => {
    expect((await rejectionOf(connect(cookie, options))).message).toContain('401');
  });

  test('closes on a frame past maxPayload', async () => {
    jest.spyOn(console, 'warn').mockImplementation(() => {});
    const ada = await connect('session=1');
    ada.send('x'.repeat(2 ** 20 + 1));
    expect((await once(ada, 'close'))[0]).toBe(1009);
  });

  test('drops a connection that answers no ping, and keeps one that does', async () => {
    const { setInterval } = globalThis;
    jest.spyOn(globalThis, 'setInterval').mockImplementation((task) => setInterval(task, 300));
    const ada = await connect('session=1');
    await once(await connect('session=2', { autoPong: false }), 'close');
    expect(ada.readyState).toBe(WebSocket.OPEN);
  });
});

test.each(['WebSocket', 'Shared state'])(
  'the frames under "%s" are what a server says',
  async (heading) => {
    class Say extends Message {}
    class Said extends Message {}
    class Score extends Message {}
    class GetScore extends RequestMessage {}
    const server = await startServer({
      types: [Say, Said, Score, GetScore],
      ...{ incoming: Say, outgoing: [Said, Score], answers: GetScore, asks: [] },
      retained: heading === 'Shared state' ? Score : [],
    });
    const { messenger } = server;
    const retainScore = (goals) => messenger.retain(Object.assign(new Score(), { goals }));
    messenger.on(Say, ({ text }) =>
      messenger.send(Object.assign(new Said(), { user: 'Ada', text })),
    );
    messenger.respond(GetScore, () => 3);
    retainScore(3);
    const raw = await joinRaw(server);

    const lines = blockUnder('wire-format.md', heading).trim().split('\n');
    const withAnyNumbers = (key, value) =>
      ['origin', 'clock', 'by'].includes(key) ? expect.any(Number) : value;
    for (const line of lines) {
      if (line.startsWith('>')) {
        raw.socket.send(line.slice(2));
        continue;
      }
      if (line.includes('"goals":4')) retainScore(4);
      await until(() => raw.frames.length);
      expect(raw.frames.shift()).toMatchObject(JSON.parse(line.slice(2), withAnyNumbers));
    }
  },
);
