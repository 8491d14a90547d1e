import { BroadcastChannel, MessageChannel } from 'node:worker_threads';
import { portTransport } from 'boo-messenger/bridge';
import { peer, until } from './wire.js';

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

/** A link ignores it, as it does all traffic that is not its own. */
const MARKER = 'marker';

function receiverCount(port) {
  if (!(port instanceof BroadcastChannel)) return 1;
  return ports.filter((other) => other !== port && other.name === port.name).length;
}

/**
 * Returns once no frame is on its way between any of `ports`, which must all be open. It posts a
 * marker on each and waits for them all. A frame that came first may have been answered, so then it
 * posts markers again.
 */
export async function flushPorts() {
  const expected = ports.reduce((sum, port) => sum + receiverCount(port), 0);
  let markers, frames;
  const count = ({ data }) => (data === MARKER ? markers++ : frames++);
  for (const port of ports) port.addEventListener('message', count);
  do {
    [markers, frames] = [0, 0];
    for (const port of ports) port.postMessage(MARKER);
    await until(() => markers === expected);
  } while (frames > 0);
  for (const port of ports) port.removeEventListener('message', count);
}
