// What both ends of a WebSocket do: listen, write frames, and hold them until the socket opens.
import { MessengerError } from '../../../core/index.js';
import { Deferred } from '../../../extras/waiting.js';
import { type Abilities, failOutgoing, type StateAbility } from '../../link/abilities.js';
import { type Encoding, type Format, type Frame, isStateFrame } from '../../link/frames.js';
import type { OpenTransport, TransportHost } from '../../link/transport.js';
import { RequestRouter } from '../request-router.js';
import { SendQueue } from './send-queue.js';
import { type AnySocket, CONNECTING, OPEN, type SocketEvent } from './socket.js';
import { decode, encode } from './text.js';
import { type Outgoing, type Wire, wireOf } from './wire.js';

export interface SocketLimits {
  readonly maxBytes: number;
  readonly maxBuffered: number;
}

export abstract class SocketEnd implements OpenTransport, StateAbility {
  abilities: Abilities;
  readonly isAmongPeers = false;
  sendCalls = 0;
  protected readonly queue: SendQueue;
  protected readonly router: RequestRouter;
  protected readonly wire: Wire;
  protected hasEnded = false;
  /** Not the socket's own state: another listener of `open` may send before the held frames have gone. */
  protected isConnected: boolean;
  protected readonly opened = new Deferred();
  readonly ready = this.opened.promise;
  private readonly stopReceiving: () => void;
  private hasWarnedOfState = false;
  private readonly listeners = Object.entries<(event: SocketEvent) => void>({
    open: () => this.onOpen(),
    error: (event) => this.onError(event),
    close: (event) => this.onClose(event),
  });

  constructor(
    protected readonly socket: AnySocket,
    protected readonly host: TransportHost,
    protected readonly limits: SocketLimits,
    format: Format,
  ) {
    this.abilities = {
      format,
      maxBytes: limits.maxBytes,
      send: this.send,
      sharing: this,
      ask: (request) => this.post(this.encode(request), request.call),
      state: this,
    };
    host.link?.offer(this.abilities);
    this.queue = new SendQueue(limits.maxBuffered);
    // A reply means nothing to a later connection.
    const send = (reply: Frame): void => void (this.isOpen && this.write(this.encode(reply)));
    this.router = new RequestRouter(socket, host, { format, isOnlyAnswerer: true, send });
    this.isConnected = socket.readyState === OPEN;
    this.wire = wireOf(socket);
    this.stopReceiving = this.wire.listen((data) => this.hasEnded || this.onMessage(data));
    for (const [name, listener] of this.listeners) socket.addEventListener(name, listener);
    if (this.isConnected) this.opened.resolve();
    else if (socket.readyState !== CONNECTING && socket.reconnect === undefined)
      void Promise.resolve().then(() => this.end());
  }

  get isOpen(): boolean {
    return this.isConnected && !this.hasEnded && this.socket.readyState === OPEN;
  }

  protected get isFull(): boolean {
    return (this.socket.bufferedAmount ?? 0) > this.limits.maxBuffered;
  }

  // Bound, so that a wrapper can spread this object.
  readonly send = (frame: Frame): void => {
    this.sendCalls++;
    this.post(this.encode(frame));
  };
  readonly close = (): void => this.stop();

  sendShared(frame: Frame, encoding: Encoding): void {
    this.post(this.encode(frame, encoding));
  }

  sendState(frame: object, encoding?: Encoding): void {
    this.write(this.encode(frame, encoding));
  }

  protected stop(): void {
    for (const [name, listener] of this.listeners) this.socket.removeEventListener(name, listener);
    this.stopReceiving();
    this.router.leave();
    this.queue.takeAll();
  }

  protected abstract write(frame: Outgoing): void;
  protected abstract onMessage(data: unknown): void;
  protected abstract onError(event: SocketEvent): void;
  protected abstract onClose(event: SocketEvent): void;

  protected onOpen(): void {
    if (this.hasEnded) return;
    this.isConnected = true;
    this.host.link?.connected();
    try {
      for (const { text } of this.queue.takeAll()) this.socket.send(text);
    } catch (error) {
      failOutgoing(this.host, error);
    }
    this.opened.resolve();
  }

  /** It throws if the text is ours, but cannot be read. */
  protected read(text: string): unknown {
    const data = decode(text, this.limits.maxBytes);
    if (isStateFrame(data)) this.warnIfStateIsMissed();
    return data;
  }

  protected end(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.host.link?.end();
  }

  private encode(frame: object, encoding?: Encoding): Outgoing {
    const { maxBytes } = this.limits;
    return encoding ? encoding.get(() => encode(frame, maxBytes)) : encode(frame, maxBytes);
  }

  /** If the frame is queued, the result cancels it. */
  private post(frame: Outgoing, call?: string): (() => void) | void {
    return this.isOpen ? this.write(frame) : this.enqueue(frame.text, call);
  }

  protected enqueue(text: string, call: string | undefined): (() => void) | void {
    return this.queue.add(text, call);
  }

  private warnIfStateIsMissed(): void {
    const { link } = this.host;
    if (this.hasWarnedOfState || link?.hasRetainedOption !== false || !this.router.isAlone) return;
    this.hasWarnedOfState = true;
    const text =
      'The other side shares retained state, but this link has no "retained". Name the same families, or [] to share none.';
    this.host.fail(new MessengerError('BAD_OPTION', text));
  }
}
