import type { Transport } from '../../bridge/transport.js';
import { MessengerError } from '../../errors/messenger-error.js';
import { COUNT, readOptions } from '../../errors/options.js';
import { isFunction, wrongValue } from '../../errors/values.js';

/** A MessagePort, a Worker, a worker's own scope or a BroadcastChannel, in Node or in a browser. */
export interface Port {
  postMessage(data: unknown): void;
}

/** The options of `portTransport`. */
export interface PortTransportOptions {
  /** The largest message, in either direction. Default 1 MiB. */
  maxBytes?: number | undefined;
}

type Subscribe = (event: string, listener: (argument: never) => void) => void;

/** Ports differ: Node's Worker is only an emitter, and browsers have only event targets. */
interface AnyPort extends Port {
  on?: Subscribe;
  off?: Subscribe;
  addEventListener?: Subscribe;
  removeEventListener?: Subscribe;
  start?(): void;
  ref?(): void;
  unref?(): void;
  readonly window?: unknown;
}

/** How many links use each BroadcastChannel of Node's, which holds the process until unref'd. */
const links = new WeakMap<Port, number>();

function countLink(port: AnyPort, change: number): void {
  if (port.on || port.start) return;
  const count = (links.get(port) ?? 0) + change;
  links.set(port, count);
  if (count) port.ref?.();
  else port.unref?.();
}

/** Carries messages by `postMessage`. The port may carry other traffic too, and is never closed. */
export function portTransport(port: Port, options?: PortTransportOptions): Transport {
  const given: AnyPort = port;
  // A window would take messages from any origin.
  if (!isFunction(given?.postMessage) || !(given.on ?? given.addEventListener) || given.window) {
    throw wrongValue('BAD_ARGUMENT', 'a MessagePort, a Worker or a BroadcastChannel', port);
  }
  const { maxBytes } = readOptions('portTransport', { maxBytes: COUNT }, options);
  const [add, remove] = given.on
    ? [given.on, given.off]
    : [given.addEventListener, given.removeEventListener];

  return {
    maxBytes,
    open(host) {
      const listeners = Object.entries({
        message: given.on
          ? (data: unknown) => host.receive(data)
          : (event: MessageEvent) => host.receive(event.data),
        messageerror: () =>
          host.fail(
            new MessengerError(
              'MALFORMED',
              'The port could not read a message. Check what is posted to it.',
            ),
          ),
      });
      for (const listener of listeners) add!.apply(port, listener);
      given.start?.();
      countLink(given, 1);
      return {
        send: (envelope) => port.postMessage(envelope),
        close(): void {
          for (const listener of listeners) remove!.apply(port, listener);
          countLink(given, -1);
        },
      };
    },
  };
}
