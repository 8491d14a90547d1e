// Ports differ from runtime to runtime. This gives them all one shape.
import { isFunction, isObject, wrongValue } from '../../../core/checks.js';
import type { Frame } from '../../link/frames.js';

type Listener = (argument: never) => void;
type Subscribe = (event: string, listener: Listener) => void;

interface AnyPort {
  postMessage?(data: unknown, transfer?: readonly unknown[]): void;
  terminate?(): unknown;
  send?(data: unknown, callback: (error: Error | null) => void): void;
  on?: Subscribe;
  off?: Subscribe;
  removeListener?: Subscribe;
  addEventListener?: Subscribe;
  removeEventListener?: Subscribe;
  start?(): void;
  ref?(): void;
  unref?(): void;
  readonly window?: unknown;
  readonly scriptURL?: unknown;
  readonly connected?: boolean;
  readonly threadId?: number;
}

export interface PortEvents {
  message(data: unknown): void;
  unreadable(): void;
  end(): void;
  /** A browser's worker has thrown. It may live on, or its script may have stopped half-way. */
  thrown(message: string): void;
  /** A browser could not fetch or parse a worker's script. */
  notLoaded(): void;
}

/** How many links use each BroadcastChannel of Node's, which holds the process until unref'd. */
const linksByChannel = new WeakMap<object, number>();

export class Endpoint {
  /** A child process's channel, which may turn what it carries into JSON. */
  readonly isProcess: boolean;
  /** Whether there may be any number of others. */
  readonly isBroadcast: boolean;
  private readonly port: AnyPort;

  constructor(given: unknown) {
    const port: AnyPort = isObject(given) ? given : {};
    this.port = port;
    this.isProcess = !isFunction(port.postMessage) && isFunction(port.send) && 'connected' in port;
    this.isBroadcast = port.constructor?.name === 'BroadcastChannel';
    const expected =
      'a MessagePort, a Worker, a BroadcastChannel or a child process with an IPC channel';
    // A window would take messages from any origin, and a ServiceWorker answers by another way.
    if (port.window || 'scriptURL' in port) {
      throw wrongValue(
        'BAD_ARGUMENT',
        expected,
        given,
        'Post it one end of a MessageChannel, and bridge that.',
      );
    }
    const canPost = this.isProcess || isFunction(port.postMessage);
    if (!canPost || !(port.on ?? port.addEventListener))
      throw wrongValue('BAD_ARGUMENT', expected, given);
  }

  /** `onLateError` gets a failure that does not show at once. */
  post(data: object, onLateError: (error: unknown) => void): void {
    const { moved } = data as Frame;
    if (this.isProcess) this.port.send!(data, (error) => error && onLateError(error));
    else if (moved !== undefined) this.port.postMessage!(data, moved);
    else this.port.postMessage!(data);
  }

  /** The result stops listening. */
  listen(events: PortEvents): () => void {
    const { port } = this;
    const add = port.on ?? port.addEventListener!;
    const remove = port.on ? (port.off ?? port.removeListener!) : port.removeEventListener!;
    const listeners: [string, Listener][] = [
      [
        'message',
        (argument: MessageEvent) => events.message(port.on ? unwrap(argument) : argument.data),
      ],
      ['messageerror', events.unreadable],
      // `process` has an `exit` of its own, which is not the other side's.
      ...(this.isProcess ? ['disconnect'] : ['close', 'exit']).map((name): [string, Listener] => [
        name,
        events.end,
      ]),
    ];
    // Node's worker has `exit`, and a listener here would keep its error from the application.
    if (!port.on && isFunction(port.terminate)) {
      const onError = ({ message }: { message?: string }): void =>
        message === undefined ? events.notLoaded() : events.thrown(message);
      listeners.push(['error', onError]);
    }
    for (const [name, listener] of listeners) add.call(port, name, listener);
    port.start?.();
    this.countLink(1);
    const hasEnded = this.isProcess ? !port.connected : port.threadId === -1;
    if (hasEnded) void Promise.resolve().then(events.end);
    return () => {
      for (const [name, listener] of listeners) remove.call(port, name, listener);
      this.countLink(-1);
    };
  }

  private countLink(change: number): void {
    const { port } = this;
    if (port.on || port.start) return;
    const count = (linksByChannel.get(port) ?? 0) + change;
    linksByChannel.set(port, count);
    if (count > 0) port.ref?.();
    else port.unref?.();
  }
}

/** Node's emitters give the data, and Electron's an event around it. */
function unwrap(argument: unknown): unknown {
  const isEvent =
    isObject(argument) && !('boo' in argument) && 'data' in argument && 'ports' in argument;
  return isEvent ? argument.data : argument;
}
