// The page: it joins a room, and says where its player wants to go.
import { hermes } from 'boo-messenger';
import { bridge } from 'boo-messenger/bridge';
import { webSocketTransport } from 'boo-messenger/websocket';
import ReconnectingWebSocket from 'partysocket/ws';
import { messages } from './message-list.js';
import { Goal, MatchMessage, type Point, ROOMS, Score, Steer, WhoAmI } from './messages.js';
import { MatchView } from './view.js';

const NAMES = ['Otter', 'Heron', 'Lynx', 'Wren', 'Badger', 'Puffin', 'Stoat', 'Newt', 'Marten'];

const asked = new URLSearchParams(location.search);
const room = ROOMS.find((name) => name === asked.get('room')) ?? ROOMS[0]!;
const name = asked.get('name') || (sessionStorage['name'] ??= NAMES[Date.now() % NAMES.length]);
const secret = (sessionStorage['secret'] ??= crypto.randomUUID());

const address = `ws://${location.host}/?${new URLSearchParams({ room, name, secret })}`;
const socket = new ReconnectingWebSocket(address, [], {
  minReconnectionDelay: 300,
  maxReconnectionDelay: 2000,
});
const view = new MatchView(room);
hermes.listen(view);

bridge(hermes, webSocketTransport(socket), {
  types: messages,
  incoming: MatchMessage,
  outgoing: Steer,
  asks: WhoAmI,
  retained: Score,
});

let target: Point | null = null;

/** The link would hold it while the socket is away, but by then it would be out of date. */
function steer(to: Point | null): void {
  target = to;
  if (socket.readyState === WebSocket.OPEN) hermes.send(new Steer(to));
}

socket.addEventListener('open', () => {
  view.showConnection(true);
  steer(null);
  hermes.requestAsync(new WhoAmI()).then((player) => view.showSelf(player), console.warn);
});
socket.addEventListener('close', () => view.showConnection(false));
view.onPoint(steer);
hermes.on(Goal, () => steer(null));
setInterval(() => steer(target), 500);
