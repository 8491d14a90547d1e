import { MessageChannel } from 'node:worker_threads';
import { portTransport } from 'boo-messenger/bridge';
import { peer } from './wire.js';

export const ports = [];
export const closePorts = () => ports.splice(0).forEach((port) => port.close());

export function channel() {
  const { port1, port2 } = new MessageChannel();
  ports.push(port1, port2);
  return [port1, port2];
}

/** Two peers that are bridged, and the first one's port. */
export function pair(options, other = options) {
  const [a, b] = channel();
  return [peer(portTransport(a), options), peer(portTransport(b), other), a];
}
