export { bridge, type BridgeErrorContext, type BridgeOptions, type Link } from './bridge.js';
export { type Port, portTransport, type PortTransportOptions } from './port-transport.js';
export type { Envelope, OpenTransport, Transport, TransportHost } from './transport.js';
