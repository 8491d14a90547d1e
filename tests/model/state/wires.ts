// Ports and sockets whose frames arrive only when the model says so.

/** Frames on their way to one listener, in order. */
export class Lane {
  waiting = [];

  deliver(count) {
    for (let i = 0; i < count && this.waiting.length > 0; i++) this.waiting.shift()();
  }
}

class Target {
  listeners = new Map();

  addEventListener(name, listener) {
    this.listeners.set(listener, name);
  }

  removeEventListener(_name, listener) {
    this.listeners.delete(listener);
  }

  emit(name, event) {
    for (const [listener, wanted] of [...this.listeners]) if (wanted === name) listener(event);
  }
}

/** As in a browser, what arrives while nobody listens is lost. */
class Port extends Target {
  lanes = new Map();

  postMessage(data) {
    for (const [other, lane] of this.lanes) {
      const copy = structuredClone(data);
      lane.waiting.push(() => other.emit('message', { data: copy }));
    }
  }
}

class BroadcastChannel extends Port {}

export function joinedPorts(count, newLane) {
  const ports = Array.from({ length: count }, () => new (count > 2 ? BroadcastChannel : Port)());
  for (const port of ports)
    for (const other of ports) if (other !== port) port.lanes.set(other, newLane());
  return ports;
}

export class Socket extends Target {
  readyState = 0;
  write = undefined;

  send(text) {
    this.write(text);
  }

  close() {
    throw new Error('An honest client was cut off.');
  }

  change(readyState, event) {
    this.readyState = readyState;
    this.emit(event, {});
  }
}

export class ReconnectingSocket extends Socket {
  reconnect() {}
}
