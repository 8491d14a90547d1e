// The server's end. It holds a client to its limits, and cuts off one that passes them.
import { MessengerError } from '../../../core/index.js';
import { failOutgoing, type Stranger } from '../../link/abilities.js';
import { readable } from '../../link/frames.js';
import type { TransportHost } from '../../link/transport.js';
import { Allowance, type ClientLimits } from './allowance.js';
import { type AnySocket, CONNECTING, type SocketEvent } from './socket.js';
import { SocketEnd, type SocketLimits } from './socket-end.js';
import { TO_STRANGER, tooLarge } from './text.js';
import type { Outgoing } from './wire.js';

/** In the range that is left to applications, and after 1008, which a browser's socket may not send. */
const PAST_A_LIMIT = 4008;
const LIMITS: readonly string[] = ['TOO_LARGE', 'TOO_DEEP', 'TOO_FAST', 'QUEUE_FULL'];
/** In messages. Each refusal makes an error, and a line in the server's log. */
const COST_OF_REFUSAL = 100;
/** A client that does not read will never answer the close. */
const TIME_TO_LEAVE = 1000;

const MOST_UNWANTED = 5;
const MOST_CHARACTERS = 1000;
const COULD_NOT_CHECK = { code: 'BRIDGE_FAILED', message: 'It could not check the message.' };

const ignore = (): void => {};

export class ServedEnd extends SocketEnd implements Stranger {
  readonly allowance: Allowance;
  private bytesWritten = 0;
  private readonly unwanted = new Set<string>();

  constructor(
    socket: AnySocket,
    host: TransportHost,
    limits: SocketLimits & ClientLimits,
    readonly isTraceTrusted: boolean,
  ) {
    super(socket, host, limits, TO_STRANGER);
    this.abilities = { ...this.abilities, stranger: this };
    this.allowance = new Allowance(limits);
    // It stays: without a listener, ws would throw a client's next bad byte into the process.
    socket.addEventListener('error', ignore);
  }

  countAnswer(answer: () => void): void {
    if (this.hasEnded) return;
    const before = this.bytesWritten;
    answer();
    this.cutOffIfItThrows(() => this.allowance.countFrame(this.bytesWritten - before));
  }

  refuse(error: unknown): void {
    if (!isLimit(error)) this.tell(error, false);
    this.noteRefusal(error);
  }

  noteRefusal(error: unknown): void {
    if (isLimit(error)) this.cutOff(error);
    else this.cutOffIfItThrows(() => this.allowance.count(COST_OF_REFUSAL));
  }

  /** Once for each class, since a client whose `outgoing` is the default sends all that it has. */
  noteUnwanted(type: string): void {
    const { unwanted } = this;
    if (unwanted.has(type) || unwanted.size >= MOST_UNWANTED || !this.sharer.isAlone) return;
    unwanted.add(type);
    const name = JSON.stringify(readable(type).slice(-80));
    const text = `The client sent ${name}, which the server does not take in. Add it to its "types" and "incoming", or leave it out of the client's "outgoing". Later ones are dropped with no report.`;
    const error = new MessengerError('NOT_ALLOWED', text);
    this.host.fail(error);
    this.tell(error, false);
  }

  protected write(frame: Outgoing): void {
    this.bytesWritten += frame.text.length;
    if (!this.isFull) return this.wire.send(frame);
    const problem = `The client has left more than ${this.limits.maxBuffered} bytes unread. Send it less, or raise "maxBuffered".`;
    const error = new MessengerError('QUEUE_FULL', problem);
    this.cutOff(error);
    failOutgoing(this.host, error);
  }

  /** A client that is leaving has no use for it. */
  protected override hold(text: string, call: string | undefined): (() => void) | void {
    if (this.socket.readyState === CONNECTING) return super.hold(text, call);
  }

  /** Other traffic on the socket counts too, since it costs the same to receive. */
  protected onMessage(data: unknown): void {
    const { maxBytes } = this.limits;
    const bytes = sizeOf(data);
    this.allowance.bytesOfFrame = bytes;
    try {
      if (bytes > maxBytes) throw tooLarge('A frame that arrived', maxBytes);
      this.allowance.countFrame(bytes);
      if (typeof data === 'string') this.sharer.receive(this.read(data));
    } catch (error) {
      this.host.fail(error);
      this.refuse(error);
    }
  }

  protected onError({ error }: SocketEvent): void {
    if (error !== undefined && !this.hasEnded) this.host.fail(error);
    this.end();
    this.dropSoon();
  }

  protected onClose(): void {
    this.end();
  }

  protected onLost(): void {}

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
    this.tell(error, true);
    this.end();
    this.socket.close(PAST_A_LIMIT, error.code);
    this.dropSoon();
  }

  private dropSoon(): void {
    const { socket } = this;
    if (socket.terminate === undefined) return;
    const timer = setTimeout(() => socket.terminate!(), TIME_TO_LEAVE);
    socket.addEventListener('close', () => clearTimeout(timer));
  }

  /** What a schema throws of its own is the server's business. */
  private tell(error: unknown, isFinal: boolean): void {
    if (!this.isOpen || (this.isFull && !isFinal)) return;
    const { code, message } = error instanceof MessengerError ? error : COULD_NOT_CHECK;
    const refusal = { booRefusal: code, message: message.slice(0, MOST_CHARACTERS) };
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
