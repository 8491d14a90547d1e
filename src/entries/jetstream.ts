export { jetStreamTransport } from '../links/transports/jetstream/jetstream-transport.js';
export {
  type DeadLetter,
  deadLetters,
  type DeadLettersOptions,
} from '../links/transports/jetstream/dead-letters.js';
export { type Delivery, deliveryOf } from '../links/transports/jetstream/delivery.js';
export type { JetStreamTransportOptions } from '../links/transports/jetstream/settings.js';
