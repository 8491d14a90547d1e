// Usage: npm run multiplayer [-- --port 8080] [--nats 127.0.0.1:4222 [--edge]]
import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { parseArgs } from 'node:util';
import { connect } from '@nats-io/transport-node';
import type { Messenger } from 'boo-messenger';
import { type WebSocket, WebSocketServer } from 'ws';
import { pageServer } from '../page-server.js';
import { type Player, ROOMS } from './messages.js';
import { openEdgeRoom, openRoom, seat } from './room.js';

const LARGEST_FRAME = 4096;
const PING_INTERVAL = 10_000;

const { values: flags } = parseArgs({
  options: {
    port: { type: 'string', default: '0' },
    nats: { type: 'string' },
    edge: { type: 'boolean' },
  },
});

/** Anybody may play. A tab keeps a secret, by which it is the same player after a reconnect. */
function playerOf(query: URLSearchParams): Player | undefined {
  const [secret, name] = [query.get('secret'), query.get('name')];
  if (!secret || !name) return undefined;
  const id = createHash('sha256').update(secret).digest('hex').slice(0, 12);
  return { id, name: name.slice(0, 12) };
}

function isFromOurPage({ headers }: IncomingMessage): boolean {
  return headers.origin === `http://${headers.host}`;
}

function dropWhenSilent(socket: WebSocket): void {
  let hasAnswered = true;
  const timer = setInterval(() => {
    if (!hasAnswered) return socket.terminate();
    hasAnswered = false;
    socket.ping();
  }, PING_INTERVAL);
  socket.on('pong', () => (hasAnswered = true)).on('close', () => clearInterval(timer));
}

async function openRooms(): Promise<Map<string, Messenger>> {
  if (flags.edge && !flags.nats) throw new Error('--edge needs --nats, to reach the referee.');
  const nats = flags.nats ? await connect({ servers: flags.nats }) : undefined;
  const rooms = new Map<string, Messenger>();
  for (const name of ROOMS)
    rooms.set(name, await (flags.edge ? openEdgeRoom(name, nats!) : openRoom(name, nats)));
  return rooms;
}

async function main(): Promise<void> {
  const rooms = await openRooms();
  const server = pageServer(__dirname);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_FRAME });
  server.on('upgrade', (request, connection, head) => {
    const query = new URLSearchParams(request.url!.split('?')[1]);
    const [room, player] = [rooms.get(query.get('room') ?? ''), playerOf(query)];
    if (!room || !player || !isFromOurPage(request)) return void connection.destroy();
    sockets.handleUpgrade(request, connection, head, (socket) => {
      dropWhenSilent(socket);
      seat(room, socket, player);
    });
  });
  server.listen(Number(flags.port), '127.0.0.1', () => {
    const { port } = server.address() as AddressInfo;
    console.log(`Open http://127.0.0.1:${port}/ in two windows or more.`);
  });
}

void main();
