// A browser's end, or either end between peers that trust each other. Its socket may reconnect.
import { isObject } from '../../../core/checks.js';
import { MessengerError, type MessengerErrorCode, withCause } from '../../../core/errors.js';
import { failOutgoing } from '../../link/abilities.js';
import type { TransportHost } from '../../link/transport.js';
import type { AnySocket, SocketEvent } from './socket.js';
import { SocketEnd, type SocketLimits } from './socket-end.js';
import { TO_PEER } from './text.js';
import type { Outgoing } from './wire.js';

/** The close code for a frame that was too large for the other side's WebSocket. */
const TOO_BIG = 1009;
const WATCH_INTERVAL = 1000;

export class TrustingEnd extends SocketEnd {
  /** Why the server is closing the connection, if it has said so. */
  private reasonForEnd: MessengerError | undefined = undefined;
  private lastError: unknown = undefined;
  private watch: ReturnType<typeof setInterval> | undefined = undefined;

  constructor(socket: AnySocket, host: TransportHost, limits: SocketLimits) {
    super(socket, host, limits, TO_PEER);
    if (!this.isConnected) this.watchForGivingUp();
  }

  protected override stop(): void {
    clearInterval(this.watch);
    const lost = this.queue.takeAll().filter(({ call }) => call === undefined).length;
    super.stop();
    if (lost === 0) return;
    const text = `The link closed while its socket was not open, so ${lost} held messages were not sent. Await link.ready first.`;
    failOutgoing(this.host, new MessengerError('BRIDGE_CLOSED', text));
  }

  /** A greeting must get through, and is small. */
  override sendState(frame: object): void {
    if ('envelope' in frame || 'boo' in frame) super.sendState(frame);
    else this.socket.send(JSON.stringify(frame));
  }

  protected write(frame: Outgoing): void {
    if (this.isFull) {
      throw new MessengerError(
        'QUEUE_FULL',
        `More than ${this.limits.maxBuffered} bytes wait for the other side to read them, so a message was dropped. Send less, or raise "maxBuffered".`,
      );
    }
    this.wire.send(frame);
  }

  protected override onOpen(): void {
    clearInterval(this.watch);
    this.lastError = undefined;
    super.onOpen();
  }

  protected onMessage(text: unknown): void {
    if (typeof text !== 'string') return;
    try {
      const data = this.read(text);
      if (isObject(data) && 'booRefusal' in data) this.takeRefusal(data);
      else this.router.receive(data);
    } catch (error) {
      this.host.fail(error);
    }
  }

  /** A `close` follows. */
  protected onError({ error }: SocketEvent): void {
    this.lastError = error;
  }

  protected onClose({ code }: SocketEvent): void {
    const { socket, isConnected: wasConnected } = this;
    const willReconnect = socket.reconnect !== undefined && socket.shouldReconnect !== false;
    const reason = this.reasonForEnd ?? (code === TOO_BIG ? tooBigThere() : undefined);
    this.isConnected = false;
    this.reasonForEnd = undefined;
    if (reason !== undefined || (wasConnected && willReconnect)) {
      const queuedCalls = this.queue.calls();
      this.host.link?.failCalls(reason ?? connectionLost(), (call) => !queuedCalls.has(call));
    }
    if (willReconnect) return this.watchForGivingUp();
    if (!wasConnected) this.opened.reject(neverOpened(this.lastError));
    this.end();
  }

  private takeRefusal(frame: object): void {
    const { booRefusal: code, message, final } = frame as Record<string, unknown>;
    const lead = final ? 'The server cut this client off.' : 'The server refused a frame.';
    const error = new MessengerError(code as MessengerErrorCode, `${lead} ${message as string}`);
    if (final) this.reasonForEnd = error;
    else failOutgoing(this.host, error);
  }

  /** partysocket gives no event when it is closed between two attempts. */
  private watchForGivingUp(): void {
    clearInterval(this.watch);
    // One that starts closed has not begun to try.
    let wasTrying = this.socket.shouldReconnect;
    if (wasTrying === undefined) return;
    this.watch = setInterval(() => {
      if (wasTrying && !this.socket.shouldReconnect) this.end();
      wasTrying = this.socket.shouldReconnect;
    }, WATCH_INTERVAL);
    (this.watch as { unref?(): void }).unref?.();
  }
}

function connectionLost(): MessengerError {
  const text =
    'The connection was lost, and what was on its way may be too. What is sent now is held until the socket has reconnected.';
  return new MessengerError('BRIDGE_FAILED', text);
}

function neverOpened(cause: unknown): MessengerError {
  const text =
    'The socket closed without opening. Check its address, and that the server lets this client in.';
  return withCause(new MessengerError('BRIDGE_CLOSED', text), cause);
}

function tooBigThere(): MessengerError {
  const text = `The other side closed the socket over a frame that was too large. Send less, or raise its "maxPayload".`;
  return new MessengerError('TOO_LARGE', text);
}
