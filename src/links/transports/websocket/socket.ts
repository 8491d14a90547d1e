// The parts of a WebSocket that the transport uses.
import { isFunction, isObject, wrongValue } from '../../../core/checks.js';

/** A standard WebSocket, one of ws, or one that reconnects, such as partysocket's. */
export interface Socket {
  readonly readyState: number;
  send(text: string): unknown;
  close(code?: number, reason?: string): unknown;
  addEventListener(type: never, listener: never): unknown;
  removeEventListener(type: never, listener: never): unknown;
}

/** @internal */
export interface SocketEvent {
  readonly data?: unknown;
  readonly code?: number;
  readonly error?: unknown;
}

/** @internal All that is used of any of them. */
export interface AnySocket extends Socket {
  readonly bufferedAmount?: number;
  addEventListener(type: string, listener: (event: SocketEvent) => void): unknown;
  removeEventListener(type: string, listener: (event: SocketEvent) => void): unknown;
  // ws's.
  terminate?(): void;
  // partysocket's.
  reconnect?(): void;
  readonly shouldReconnect?: boolean;
}

/** @internal */
export const CONNECTING = 0;
/** @internal */
export const OPEN = 1;

/** @internal */
export function readSocket(given: unknown): AnySocket {
  const socket = (isObject(given) ? given : {}) as Partial<AnySocket>;
  const methods = [socket.send, socket.close, socket.addEventListener, socket.removeEventListener];
  if (methods.every(isFunction) && typeof socket.readyState === 'number')
    return socket as AnySocket;
  const fix =
    'On a server, pass the socket of one connection. Socket.IO has a protocol of its own.';
  throw wrongValue('BAD_ARGUMENT', 'a WebSocket', given, fix);
}
