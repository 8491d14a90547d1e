// `boo-messenger/bridge`. It is outside bridge/ because it exports a transport too, which is above.
export { bridge, type BridgeErrorContext, type BridgeOptions, type Link } from './bridge/bridge.js';
export { peerOf } from './bridge/sources.js';
export type { Envelope, OpenTransport, Transport, TransportHost } from './bridge/transport.js';
export {
  type Port,
  portTransport,
  type PortTransportOptions,
  type ProcessPort,
} from './transports/ports/port-transport.js';
