// The part of a socket that each frame goes through. ws has an interface of its own beside the
// standard one, which is quicker in both directions.
import { isFunction } from '../../../core/checks.js';
import type { AnySocket } from './socket.js';

type Listener = (data: { toString(): string }, isBinary: boolean) => void;

interface Ws {
  on(event: 'message', listener: Listener): void;
  off(event: 'message', listener: Listener): void;
  send(bytes: Uint8Array, options: { binary: false }): void;
}

/** Node's, whose types this package does not use. */
const { Buffer } = globalThis as { Buffer?: { from(text: string): Uint8Array } };

const AS_TEXT = { binary: false } as const;

export interface Wire {
  /** Caches the encoded bytes on the frame, for the next socket. */
  send(frame: Outgoing): void;
  /** Gets text, or whatever a binary frame is on this socket. The result stops listening. */
  listen(onFrame: (data: unknown) => void): () => void;
}

export interface Outgoing {
  readonly text: string;
  bytes?: Uint8Array | undefined;
}

export function wireOf(socket: AnySocket): Wire {
  // `isPaused` came with version 8, which is the first to say whether a frame is binary.
  const isWs = 'isPaused' in socket && isFunction(Reflect.get(socket, 'on'));
  return isWs && Buffer ? new WsWire(socket as unknown as Ws) : new StandardWire(socket);
}

class StandardWire implements Wire {
  constructor(private readonly socket: AnySocket) {}

  send({ text }: Outgoing): void {
    this.socket.send(text);
  }

  listen(onFrame: (data: unknown) => void): () => void {
    const listener = ({ data }: { data?: unknown }): void => onFrame(data);
    this.socket.addEventListener('message', listener);
    return () => this.socket.removeEventListener('message', listener);
  }
}

class WsWire implements Wire {
  constructor(private readonly socket: Ws) {}

  send(frame: Outgoing): void {
    this.socket.send((frame.bytes ??= Buffer!.from(frame.text)), AS_TEXT);
  }

  listen(onFrame: (data: unknown) => void): () => void {
    const listener: Listener = (data, isBinary) => onFrame(isBinary ? data : data.toString());
    this.socket.on('message', listener);
    return () => this.socket.off('message', listener);
  }
}
