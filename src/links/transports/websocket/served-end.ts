// The server's end of a WebSocket. It disconnects an untrusted client that exceeds its limits.
import { MessengerError } from '../../../core/index.js';
import { failOutgoing } from '../../link/abilities.js';
import { readable } from '../../link/frames.js';
import type { TransportHost } from '../../link/transport.js';
import { type ClientLimits, RateLimiter } from './rate-limiter.js';
import { type AnySocket, CONNECTING, type SocketEvent } from './socket.js';
import { SocketEnd, type SocketLimits } from './socket-end.js';
import { TO_UNTRUSTED_CLIENT, tooLarge } from './text.js';
import type { Outgoing } from './wire.js';

/** In the range that is left to applications, and after 1008, which a browser's socket may not send. */
const PAST_A_LIMIT = 4008;
const LIMITS: readonly string[] = ['TOO_LARGE', 'TOO_DEEP', 'TOO_FAST', 'QUEUE_FULL'];
/** In messages. Each refusal makes an error, and a line in the server's log. */
const COST_OF_REFUSAL = 100;
/** A client that does not read will never answer the close. */
const TERMINATE_DELAY = 1000;

const MAX_NOT_ALLOWED_REPORTS = 5;
const MAX_CHARACTERS = 1000;
const COULD_NOT_CHECK = { code: 'BRIDGE_FAILED', message: 'It could not check the message.' };

const ignore = (): void => {};

export class ServedEnd extends SocketEnd {
  readonly rateLimiter: RateLimiter;
  private bytesWritten = 0;
  private readonly notAllowed = new Set<string>();

  constructor(
    socket: AnySocket,
    host: TransportHost,
    limits: SocketLimits & ClientLimits,
    /** Whether the client's trace context is a parent, and not just a link. */
    readonly isTraceTrusted: boolean,
  ) {
    super(socket, host, limits, TO_UNTRUSTED_CLIENT);
    this.abilities = { ...this.abilities, untrustedClient: this };
    this.rateLimiter = new RateLimiter(limits);
    // Never removed: without a listener, ws would throw on the client's next invalid byte.
    socket.addEventListener('error', ignore);
  }

  /** Counts the frames that `answer` sends against the client's rate limit. It never throws. */
  countAnswer(answer: () => void): void {
    if (this.hasEnded) return;
    const before = this.bytesWritten;
    answer();
    this.cutOffIfItThrows(() => this.rateLimiter.countFrame(this.bytesWritten - before));
  }

  /** Tells the client why a frame was refused, and disconnects it if it exceeded a limit. */
  refuse(error: unknown): void {
    if (!isLimit(error)) this.sendRefusal(error, false);
    this.noteRefusal(error);
  }

  /** The same for a request, where the failure frame has already told the client why. */
  noteRefusal(error: unknown): void {
    if (isLimit(error)) this.cutOff(error);
    else this.cutOffIfItThrows(() => this.rateLimiter.count(COST_OF_REFUSAL));
  }

  /** For a class outside `incoming`. Reported once, since by default a client sends all that it has. */
  noteNotAllowed(type: string): void {
    const { notAllowed } = this;
    if (notAllowed.has(type) || notAllowed.size >= MAX_NOT_ALLOWED_REPORTS || !this.router.isAlone)
      return;
    notAllowed.add(type);
    const name = JSON.stringify(readable(type).slice(-80));
    const text = `The client sent ${name}, which the server does not take in. Add it to its "types" and "incoming", or leave it out of the client's "outgoing". Later ones are dropped with no report.`;
    const error = new MessengerError('NOT_ALLOWED', text);
    this.host.fail(error);
    this.sendRefusal(error, false);
  }

  protected write(frame: Outgoing): void {
    this.bytesWritten += frame.text.length;
    if (!this.isFull) return this.wire.send(frame);
    const problem = `The client has left more than ${this.limits.maxBuffered} bytes unread. Send it less, or raise "maxBuffered".`;
    const error = new MessengerError('QUEUE_FULL', problem);
    this.cutOff(error);
    failOutgoing(this.host, error);
  }

  /** Nothing is queued for a client that is disconnecting. */
  protected override enqueue(text: string, call: string | undefined): (() => void) | void {
    if (this.socket.readyState === CONNECTING) return super.enqueue(text, call);
  }

  /** Other traffic on the socket counts too, since it costs the same to receive. */
  protected onMessage(data: unknown): void {
    const { maxBytes } = this.limits;
    const bytes = sizeOf(data);
    this.rateLimiter.bytesOfFrame = bytes;
    try {
      if (bytes > maxBytes) throw tooLarge('A frame that arrived', maxBytes);
      this.rateLimiter.countFrame(bytes);
      if (typeof data === 'string') this.router.receive(this.read(data));
    } catch (error) {
      this.host.fail(error);
      this.refuse(error);
    }
  }

  protected onError({ error }: SocketEvent): void {
    if (error !== undefined && !this.hasEnded) this.host.fail(error);
    this.end();
    this.terminateSoon();
  }

  protected onClose(): void {
    this.end();
  }

  private cutOffIfItThrows(count: () => void): void {
    if (this.hasEnded) return;
    try {
      count();
    } catch (error) {
      this.host.fail(error);
      this.cutOff(error as MessengerError);
    }
  }

  private cutOff(error: MessengerError): void {
    if (this.hasEnded) return;
    this.sendRefusal(error, true);
    this.end();
    this.socket.close(PAST_A_LIMIT, error.code);
    this.terminateSoon();
  }

  private terminateSoon(): void {
    const { socket } = this;
    if (socket.terminate === undefined) return;
    const timer = setTimeout(() => socket.terminate!(), TERMINATE_DELAY);
    socket.addEventListener('close', () => clearTimeout(timer));
  }

  /** An error that a schema throws may be private, so the client gets a general text instead. */
  private sendRefusal(error: unknown, isFinal: boolean): void {
    if (!this.isOpen || (this.isFull && !isFinal)) return;
    const { code, message } = error instanceof MessengerError ? error : COULD_NOT_CHECK;
    const refusal = { booRefusal: code, message: message.slice(0, MAX_CHARACTERS) };
    this.socket.send(JSON.stringify(isFinal ? { ...refusal, final: true } : refusal));
  }
}

function isLimit(error: unknown): error is MessengerError {
  return error instanceof MessengerError && LIMITS.includes(error.code);
}

function sizeOf(data: unknown): number {
  if (typeof data === 'string') return data.length;
  if (Array.isArray(data)) return data.reduce((sum: number, part) => sum + sizeOf(part), 0);
  const { byteLength, size } = data as { byteLength?: number; size?: number };
  return byteLength ?? size ?? 0;
}
