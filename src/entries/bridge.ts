export {
  bridge,
  type BridgeErrorContext,
  type BridgeOptions,
  type Link,
} from '../links/link/bridge.js';
export { peerOf } from '../links/link/sources.js';
export type { Envelope, OpenTransport, Transport, TransportHost } from '../links/link/transport.js';
export {
  type Port,
  portTransport,
  type PortTransportOptions,
  type ProcessPort,
} from '../links/transports/ports/port-transport.js';
