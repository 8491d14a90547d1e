// A server and a client with raw ws and JSON, with Socket.IO, and with a bridge. Run as a program, it
// is one of those servers, and does what its parent asks.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { Message, Messenger, RequestMessage } from 'boo-messenger';
import { bridge } from 'boo-messenger/bridge';
import { serveClient, webSocketTransport } from 'boo-messenger/websocket';
import { Server } from 'socket.io';
import { io } from 'socket.io-client';
import { WebSocket, WebSocketServer } from 'ws';
import { memory } from '../figures.mjs';

/** The server tells its parent each time that it has had this many kicks. */
export const WINDOW = 1000;

class Kicked extends Message {
  constructor(n, player, team, to) {
    super();
    this.n = n;
    this.player = player;
    this.team = team;
    this.to = to;
  }
}
class Seen extends Kicked {}
class GetScore extends RequestMessage {
  constructor(n, team) {
    super();
    this.n = n;
    this.team = team;
  }
}
const types = [Kicked, Seen, GetScore];

const fieldsOf = (n) => ({ n, player: 'Ada Lovelace', team: 'Reds', to: { x: 12.5, y: -3.25 } });
const messageOf = (type, n) => new type(n, 'Ada Lovelace', 'Reds', { x: 12.5, y: -3.25 });
const scoreFor = ({ n, team }) => ({ n, team, goals: 3 });

// `serve` gives a function that sends to every client.
const SIDES = {
  raw: {
    serve(server, onKick) {
      const sockets = new WebSocketServer({ server });
      sockets.on('connection', (socket) =>
        socket.on('message', (data) => {
          const { type, id, fields } = JSON.parse(data);
          if (type === 'kicked') onKick(fields);
          else socket.send(JSON.stringify({ type: 'reply', id, fields: scoreFor(fields) }));
        }),
      );
      return (n) => {
        const text = JSON.stringify({ type: 'seen', fields: fieldsOf(n) });
        for (const socket of sockets.clients) socket.send(text);
      };
    },
    async connect(url, onSeen) {
      const socket = new WebSocket(url);
      const pending = new Map();
      let lastId = 0;
      socket.on('message', (data) => {
        const { type, id, fields } = JSON.parse(data);
        if (type === 'seen') return onSeen(fields);
        pending.get(id)(fields);
        pending.delete(id);
      });
      await once(socket, 'open');
      return {
        kick: (n) => socket.send(JSON.stringify({ type: 'kicked', fields: fieldsOf(n) })),
        ask: (n) =>
          new Promise((resolve) => {
            pending.set(++lastId, resolve);
            socket.send(JSON.stringify({ type: 'ask', id: lastId, fields: { n, team: 'Reds' } }));
          }),
        close: () => socket.close(),
      };
    },
  },

  'Socket.IO': {
    serve(server, onKick) {
      const sockets = new Server(server, { transports: ['websocket'] });
      sockets.on('connection', (socket) => {
        socket.on('kicked', onKick);
        socket.on('ask', (fields, reply) => reply(scoreFor(fields)));
      });
      return (n) => sockets.emit('seen', fieldsOf(n));
    },
    async connect(url, onSeen) {
      const socket = io(url, { transports: ['websocket'], forceNew: true });
      socket.on('seen', onSeen);
      await new Promise((resolve) => socket.once('connect', resolve));
      return {
        kick: (n) => socket.emit('kicked', fieldsOf(n)),
        ask: (n) => socket.emitWithAck('ask', { n, team: 'Reds' }),
        close: () => socket.close(),
      };
    },
  },

  bridge: {
    serve(server, onKick) {
      const messenger = new Messenger({ onError: console.error });
      messenger.on(Kicked, onKick, { exact: true });
      messenger.respond(GetScore, scoreFor);
      // The rate is still counted, but never passed.
      const options = { types, incoming: Kicked, outgoing: Seen, answers: GetScore, maxRate: 1e9 };
      new WebSocketServer({ server }).on('connection', (socket) =>
        serveClient(messenger, socket, options),
      );
      return (n) => messenger.send(messageOf(Seen, n));
    },
    async connect(url, onSeen) {
      const [socket, messenger] = [new WebSocket(url), new Messenger()];
      messenger.on(Seen, onSeen);
      await bridge(messenger, webSocketTransport(socket), { types, asks: GetScore }).ready;
      return {
        kick: (n) => messenger.send(messageOf(Kicked, n)),
        ask: (n) => messenger.requestAsync(new GetScore(n, 'Reds')),
        close: () => socket.close(),
      };
    },
  },
};

const self = fileURLToPath(import.meta.url);

export async function startServer(name) {
  const child = fork(self, [name]);
  const [port] = await once(child, 'message');
  async function tell(job, count) {
    child.send({ job, count });
    return (await once(child, 'message'))[0];
  }
  let [seen, wanted, onAllSeen] = [0, 0, undefined];
  const onSeen = () => ++seen === wanted && onAllSeen();
  const clients = [];
  return {
    child,
    clients,
    memory: () => tell('memory'),
    cpuTime: () => tell('cpuTime'),
    /** Joins or leaves until there are this many, and the server knows it. */
    async haveClients(count) {
      while (clients.length < count)
        clients.push(await SIDES[name].connect(`ws://127.0.0.1:${port}`, onSeen));
      for (const client of clients.splice(count)) client.close();
      while ((await tell('connections')) !== count);
    },
    /** Waits until every client has had them. Gives the milliseconds that the server spent sending. */
    async sendToAll(count) {
      wanted = seen + count * clients.length;
      const allSeen = new Promise((resolve) => (onAllSeen = resolve));
      const [time] = await Promise.all([tell('sendToAll', count), allSeen]);
      return time;
    },
    async stop() {
      await this.haveClients(0);
      child.kill();
    },
  };
}

function serve(name) {
  const server = createServer().listen(0, '127.0.0.1', () => process.send(server.address().port));
  let kicks = 0;
  const sendToAll = SIDES[name].serve(server, ({ n }) => {
    if (n !== kicks++) throw new Error(`Message ${n} arrived out of order.`);
    if (kicks % WINDOW === 0) process.send(kicks);
  });
  const jobs = {
    memory,
    cpuTime: () => (process.cpuUsage().user + process.cpuUsage().system) / 1000,
    connections: () =>
      new Promise((resolve) => server.getConnections((_, count) => setTimeout(resolve, 5, count))),
    sendToAll(count) {
      const started = performance.now();
      for (let n = 0; n < count; n++) sendToAll(n);
      return performance.now() - started;
    },
  };
  process.on('message', async ({ job, count }) => process.send(await jobs[job](count)));
}

if (process.argv[1] === self) serve(process.argv[2]);
