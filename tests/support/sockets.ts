// Real WebSockets on 127.0.0.1, which are closed after each test.
import { once } from 'node:events';
import { Message, Messenger, RequestMessage } from 'boo-messenger';
import { serveClient, webSocketTransport } from 'boo-messenger/websocket';
import ReconnectingWebSocket from 'partysocket/ws';
import { WebSocket, WebSocketServer } from 'ws';
import { rejectionOf } from './fixtures.js';
import { Data, peer, until } from './wire.js';

export class Chat extends Data {}
export class Move extends Data {}
export class Score extends Data {}
export class Secret extends Data {}
export abstract class Theme extends Data {}
export class Dark extends Theme {}
export class Light extends Theme {}
export class Ask extends RequestMessage {}
/** No server answers it. */
class Ping extends RequestMessage {}
export class Confirm extends RequestMessage {}

export const types = [Chat, Move, Score, Secret, Theme, Dark, Light, Ask, Confirm, Ping];

const endings = [];
afterEach(() => Promise.all(endings.splice(0).map((end) => end())));

/** `onSocket` gets each connection, and the path that it asked for. */
export async function listen(onSocket, options = {}) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, ...options });
  server.on('connection', (socket, { url }) => onSocket(socket, url.slice(1)));
  await once(server, 'listening');
  const { port } = server.address();
  const dropAll = () => server.clients.forEach((socket) => socket.terminate());
  function stop() {
    dropAll();
    return new Promise((resolve) => server.close(resolve));
  }
  endings.push(stop);
  return { port, url: `ws://127.0.0.1:${port}/`, dropAll, stop };
}

/** A messenger that serves every client, whose `peer` is its path. */
export async function startServer(options = {}, socketOptions = {}) {
  const [heard, errors, warnings, links, sockets] = [[], [], [], [], []];
  const messenger = new Messenger({ onWarning: (warning) => warnings.push(warning) });
  messenger.on(Message, (message) => void heard.push(message));
  function serve(socket, name) {
    sockets.push(socket);
    const link = serveClient(messenger, socket, {
      types,
      incoming: [Chat, Move, Theme],
      outgoing: [Chat, Score, Theme],
      answers: Ask,
      asks: Confirm,
      peer: name,
      onError: (error) => errors.push(error),
      ...(typeof options === 'function' ? options(name) : options),
    });
    links.push(link);
  }
  const server = await listen(serve, socketOptions);
  return { ...server, messenger, heard, errors, warnings, links, sockets };
}

export function plainSocket(url) {
  const socket = new WebSocket(url);
  endings.push(() => socket.on('error', () => {}).terminate());
  return socket;
}

export function reconnectingSocket(url, options = {}) {
  const quick = { minReconnectionDelay: 10, maxReconnectionDelay: 50 };
  const socket = new ReconnectingWebSocket(url, [], { WebSocket, ...quick, ...options });
  endings.push(() => socket.close());
  return socket;
}

export function clientOn(socket, options = {}, limits = {}) {
  const all = { types, asks: [Ask, Ping], answers: Confirm, ...options };
  return { ...peer(webSocketTransport(socket, limits), all), socket };
}

export async function join(server, name = '', options = {}, limits = {}) {
  const client = clientOn(plainSocket(server.url + name), options, limits);
  await client.link.ready;
  return client;
}

/** A client that writes its own frames, as one in another language would. */
export async function joinRaw(server, name = '') {
  const socket = plainSocket(server.url + name);
  const frames = [];
  const client = {
    socket,
    frames,
    closeCode: undefined,
    send: (frame) => socket.send(JSON.stringify(frame)),
    async cutOff() {
      await until(() => client.closeCode);
      return [client.closeCode, frames.at(-1).booRefusal, frames.at(-1).final];
    },
  };
  socket.on('message', (data) => frames.push(JSON.parse(data)));
  socket.on('close', (code) => (client.closeCode = code));
  await once(socket, 'open');
  return client;
}

/** Returns once all that either end had sent before has arrived. */
export async function inStep(...clients) {
  for (const { messenger } of clients) {
    const error = await rejectionOf(messenger.requestAsync(new Ping()));
    expect(error.code).toBe('NO_RESPONDER');
  }
}

export const valuesOf = (heard, type = Data) =>
  heard.filter((message) => message instanceof type).map(({ value }) => value);
