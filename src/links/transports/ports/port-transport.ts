import { COUNT, FLAG, FUNCTION, readOptions, type Rules } from '../../../core/checks.js';
import { type Message, MessengerError } from '../../../core/index.js';
import { type Abilities, failOutgoing, type Replier } from '../../link/abilities.js';
import { type Format, type Frame, isStateFrame } from '../../link/frames.js';
import type { OpenTransport, Transport, TransportHost } from '../../link/transport.js';
import { RequestRouter } from '../request-router.js';
import { Endpoint } from './endpoint.js';
import { Handshake, HELLO, isHello, isOurs, notLoaded, WELCOME, WorkerStart } from './handshake.js';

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
  /** What a message or request holds that is transferred, not copied: ArrayBuffers, ports, bitmaps. */
  transfer?: ((message: Message) => readonly object[] | undefined) | undefined;
  /** The same for the reply to a request that this side answers. */
  transferReply?: ((reply: unknown, request: Message) => readonly object[] | undefined) | undefined;
}

const RULES: Rules = {
  maxBytes: COUNT,
  handshake: FLAG,
  transfer: FUNCTION,
  transferReply: FUNCTION,
};

/** Carries messages by `postMessage`. The port may carry other traffic too, and is never closed. */
export function portTransport(port: Port | ProcessPort, given?: PortTransportOptions): Transport {
  const endpoint = new Endpoint(port);
  const options = readOptions('portTransport', RULES, given);
  if ((options.transfer || options.transferReply) && (endpoint.isProcess || endpoint.isBroadcast)) {
    throw new MessengerError(
      'BAD_OPTION',
      'A BroadcastChannel or a child process cannot transfer. Leave the option out, or use a MessagePort or a Worker.',
    );
  }
  return {
    maxBytes: options.maxBytes,
    open: (host) => openPort(port, endpoint, host, options),
  };
}

function openPort(
  port: object,
  endpoint: Endpoint,
  host: TransportHost,
  options: PortTransportOptions,
): OpenTransport {
  const { link } = host;
  const format: Format = {
    isJson: endpoint.isProcess,
    isClone: !endpoint.isProcess,
    hasTaggedValues: true,
    hasStackTraces: true,
    transfer: options.transfer,
    transferReply: options.transferReply,
  };
  const report = (error: unknown): void => failOutgoing(host, error);
  const post = (data: object): void => endpoint.post(data, report);
  const postOrReport = (data: object): void => {
    try {
      post(data);
    } catch (error) {
      report(error);
    }
  };
  const replier: Replier = { format, isOnlyAnswerer: !endpoint.isBroadcast, send: post };
  const handshake = options.handshake ? new Handshake(postOrReport) : undefined;
  const send = (frame: Frame): (() => void) | void => handshake?.hold(frame) ?? post(frame);

  const abilities: Abilities = {
    format,
    maxBytes: options.maxBytes,
    send,
    ask(request) {
      if (workerStart.failure) throw workerStart.failure;
      return send(request);
    },
    state: {
      isAmongPeers: true,
      isOpen: true,
      // A greeting, which has no type, is never held: the other side's may be what ends the wait.
      sendState: (frame) => ('type' in frame ? send(frame as Frame) : post(frame)),
    },
  };
  link?.offer(abilities);
  const router = new RequestRouter(port, host, replier);

  function failWaiting(error: MessengerError): void {
    handshake?.done.reject(error);
    link?.failCalls(error, () => true);
  }
  const workerStart = new WorkerStart(() => postOrReport(HELLO), failWaiting);

  const stopListening = endpoint.listen({
    message(data) {
      if (isHello(data)) postOrReport(WELCOME);
      if (isOurs(data)) workerStart.stop();
      handshake?.notice(data);
      router.receive(data);
    },
    unreadable() {
      const text = 'The port could not read a message. Check what is posted to it.';
      host.fail(new MessengerError('MALFORMED', text));
    },
    thrown: (message) => workerStart.noteThrown(message),
    notLoaded() {
      failWaiting(notLoaded());
      link?.end();
    },
    end: () => link?.end(),
  });

  return {
    ready: handshake?.done.promise,
    abilities,
    send,
    close(): void {
      stopListening();
      router.leave();
      workerStart.stop();
      const isMessage = (frame: object): boolean =>
        !isStateFrame(frame) && (frame as Frame).kind !== 'request';
      const lost = handshake?.stop().filter(isMessage) ?? [];
      if (lost.length === 0) return;
      const text = `The link closed before another side had bridged, so ${lost.length} held messages were not sent. Await link.ready first.`;
      report(new MessengerError('BRIDGE_CLOSED', text));
    },
  };
}
