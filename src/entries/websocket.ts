export {
  webSocketTransport,
  serveClient,
} from '../links/transports/websocket/websocket-transport.js';
export type { Socket } from '../links/transports/websocket/socket.js';
export type {
  WebSocketTransportOptions,
  ServeClientOptions,
} from '../links/transports/websocket/websocket-transport.js';
