import { hermes, Message } from 'boo-messenger';
import { bridge, peerOf, portTransport } from 'boo-messenger/bridge';
import { serveClient, webSocketTransport } from 'boo-messenger/websocket';
import PartySocket from 'partysocket';
import { WebSocket as NodeWebSocket, WebSocketServer } from 'ws';

class Moved extends Message {}

declare const address: string;
for (const socket of [
  new WebSocket(address),
  new NodeWebSocket(address),
  new PartySocket({ host: address }),
]) {
  bridge(hermes, webSocketTransport(socket), { types: Moved, retained: Moved, peer: 1 });
  serveClient(hermes, socket, { types: Moved, incoming: [], outgoing: Moved });
  // @ts-expect-error What a client may send has no default.
  serveClient(hermes, socket, { types: Moved, outgoing: Moved });
  // @ts-expect-error A filter answers at once.
  bridge(hermes, webSocketTransport(socket), { types: Moved, filter: async () => true });
}

// @ts-expect-error A server is no socket.
webSocketTransport(new WebSocketServer());
// @ts-expect-error Only the application knows what its peers are.
export const name: string = peerOf(new Moved());

declare const transferables: Transferable[];
portTransport(new Worker(address), { transfer: () => transferables });
