export { natsTransport } from '../links/transports/nats/nats-transport.js';
export type { NatsClient } from '../links/transports/nats/client.js';
export type { NatsTransportOptions } from '../links/transports/nats/nats-transport.js';
