import {
  type Format,
  type Frame,
  type LinkHost,
  nobodyFor,
  type OpenTransport,
  type Replier,
  type Transport,
  type TransportHost,
} from '../../bridge/transport.js';
import { MessengerError } from '../../errors/messenger-error.js';
import { COUNT, FLAG, readOptions } from '../../errors/options.js';
import { Endpoint } from './endpoint.js';
import { Handshake, isHello, WELCOME } from './handshake.js';

/** A MessagePort, a Worker, a worker's own scope or a BroadcastChannel: Node's, a browser's or Electron's. */
export interface Port {
  postMessage(data: unknown): void;
}

/** A child process that was forked, or that child's own `process`. */
export interface ProcessPort {
  readonly connected: boolean;
  send?(...args: never): unknown;
}

/** The options of `portTransport`. */
export interface PortTransportOptions {
  /** The largest message, in either direction. Default 1 MiB. */
  maxBytes?: number | undefined;
  /** `ready` waits for another side to bridge, and up to 10,000 messages are held until then. */
  handshake?: boolean | undefined;
}

/** Several links may share a port, and only together can they tell that nobody serves a request. */
const linksByPort = new WeakMap<object, LinkHost[]>();

/** Carries messages by `postMessage`. The port may carry other traffic too, and is never closed. */
export function portTransport(port: Port | ProcessPort, given?: PortTransportOptions): Transport {
  const endpoint = new Endpoint(port);
  const options = readOptions('portTransport', { maxBytes: COUNT, handshake: FLAG }, given);
  if (!linksByPort.has(port)) linksByPort.set(port, []);
  return {
    maxBytes: options.maxBytes,
    carriesRequests: true,
    open: (host) => openPort(endpoint, host, linksByPort.get(port)!, options),
  };
}

function openPort(
  endpoint: Endpoint,
  host: TransportHost,
  links: LinkHost[],
  options: PortTransportOptions,
): OpenTransport {
  const { link } = host;
  const format: Format = { isJson: endpoint.isProcess, hasStandIns: true, hasStackTraces: true };
  const failOutgoing = (error: unknown): void =>
    link ? link.failOutgoing(error) : host.fail(error);
  const post = (data: object): void => endpoint.post(data, failOutgoing);
  const postOrReport = (data: object): void => {
    try {
      post(data);
    } catch (error) {
      failOutgoing(error);
    }
  };
  const replier: Replier = { format, isOnlyAnswerer: !endpoint.isBroadcast, send: post };
  const handshake = options.handshake ? new Handshake(postOrReport) : undefined;
  const send = (frame: Frame): (() => void) | void => handshake?.hold(frame) ?? post(frame);

  function receive(data: unknown): void {
    if (isHello(data)) postOrReport(WELCOME);
    handshake?.notice(data);
    const frame = data as Frame | undefined;
    if (frame?.boo !== 2 || frame.kind !== 'request') return host.receive(data);
    if (link !== links[0] || links.some((each) => each.serve(data, replier))) return;
    if (replier.isOnlyAnswerer) postOrReport(nobodyFor(frame.call));
  }

  if (link) links.push(link);
  const stopListening = endpoint.listen({
    message: receive,
    unreadable() {
      const text = 'The port could not read a message. Check what is posted to it.';
      host.fail(new MessengerError('MALFORMED', text));
    },
    end: () => link?.end(),
  });

  return {
    ready: handshake?.done.promise,
    format,
    send,
    ask: send,
    close(): void {
      stopListening();
      if (link) links.splice(links.indexOf(link), 1);
      const lost = handshake?.stop().filter((frame) => (frame as Frame).kind !== 'request') ?? [];
      if (lost.length === 0) return;
      const text = `The link closed before another side had bridged, so ${lost.length} held messages were not sent. Await link.ready first.`;
      failOutgoing(new MessengerError('BRIDGE_CLOSED', text));
    },
  };
}
