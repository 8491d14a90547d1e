import { COUNT, FLAG, LIMIT, readOptions, type Rules, wholeNumber } from '../../../core/checks.js';
import { type MessageFamilies, type Messenger, MessengerError } from '../../../core/index.js';
import { DEFAULT_MAX_BYTES } from '../../link/abilities.js';
import { bridge, BRIDGE_RULES, type BridgeOptions, type Link } from '../../link/bridge.js';
import type { Transport } from '../../link/transport.js';
import { MAX_IN_FLIGHT } from '../../requests/in-flight.js';
import { ServedEnd } from './served-end.js';
import { readSocket, type Socket } from './socket.js';
import { TrustingEnd } from './trusting-end.js';

/** The options of `webSocketTransport`. */
export interface WebSocketTransportOptions {
  /** The largest frame, in either direction. Default 1 MiB. */
  maxBytes?: number | undefined;
  /** How many bytes may wait for the other side to read them. Default 16 MiB. */
  maxBuffered?: number | undefined;
}

/** The options of `serveClient`. A client that exceeds a limit is told why, and disconnected. */
export interface ServeClientOptions extends BridgeOptions, WebSocketTransportOptions {
  /** The families that this client may send. It may be empty. */
  incoming: MessageFamilies;
  /** The families that this client is sent. It may be empty. */
  outgoing: MessageFamilies;
  /** Messages a second, with ten seconds' worth at once. Each KiB counts as one more. Default 2,000. */
  maxRate?: number | undefined;
  /** Requests in flight, up to 10,000. Default 1,000. */
  maxRequests?: number | undefined;
  /** Continues the client's traces, so the client decides on sampling. Default: only link to them. */
  trustTrace?: boolean | undefined;
}

const DEFAULT_MAX_BUFFERED = 16 * 2 ** 20;
const DEFAULT_MAX_RATE = 2000;
const DEFAULT_MAX_REQUESTS = 1000;

const SOCKET_RULES: Rules = { maxBytes: COUNT, maxBuffered: LIMIT };
const SERVE_RULES: Rules = {
  ...BRIDGE_RULES,
  ...SOCKET_RULES,
  trustTrace: FLAG,
  maxRate: LIMIT,
  maxRequests: wholeNumber(1, MAX_IN_FLIGHT),
};

/**
 * A browser's end of a WebSocket, or either end between peers that trust each other. For the clients
 * of a server, use `serveClient`. The socket is never closed.
 *
 * @example
 * bridge(hermes, webSocketTransport(new WebSocket('wss://example.com/match')), { types });
 */
export function webSocketTransport(socket: Socket, options?: WebSocketTransportOptions): Transport {
  const checked = readSocket(socket);
  const { maxBytes = DEFAULT_MAX_BYTES, maxBuffered = DEFAULT_MAX_BUFFERED } = readOptions(
    'webSocketTransport',
    SOCKET_RULES,
    options,
  );
  const limits = { maxBytes, maxBuffered };
  return { maxBytes, open: (host) => new TrustingEnd(checked, host, limits) };
}

/**
 * Joins a client that is not trusted to a messenger, until its socket closes. Authenticate it first.
 *
 * @example
 * serveClient(room, socket, { types, incoming: Move, outgoing: Score, retained: Score, peer: user });
 */
export function serveClient(
  messenger: Messenger,
  socket: Socket,
  options: ServeClientOptions,
): Link {
  const checked = readSocket(socket);
  const {
    maxBytes = DEFAULT_MAX_BYTES,
    maxBuffered = DEFAULT_MAX_BUFFERED,
    maxRate = DEFAULT_MAX_RATE,
    maxRequests = DEFAULT_MAX_REQUESTS,
    trustTrace = false,
    ...rest
  } = readOptions('serveClient', SERVE_RULES, options);
  if (rest.incoming === undefined || rest.outgoing === undefined) {
    throw new MessengerError(
      'BAD_OPTION',
      'serveClient needs "incoming" and "outgoing": what this client may send, and what it is sent. Either may be [].',
    );
  }
  const limits = { maxBytes, maxBuffered, maxRate, maxRequests };
  const open: Transport['open'] = (host) => new ServedEnd(checked, host, limits, trustTrace);
  return bridge(messenger, { maxBytes, open }, rest);
}
