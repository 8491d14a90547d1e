import { type Msg, type MsgHdrs, nanos, type NatsConnection } from '@nats-io/nats-core';
import { retrying } from './server.js';

/** On a dead letter that is retried: its first id, and the one consumer that it is for. */
export const ID_HEADER = 'Boo-Id';
export const FOR_HEADER = 'Boo-For';

const encoder = new TextEncoder();
const ACK = encoder.encode('+ACK');
const WORKING = encoder.encode('+WPI');
const CONFIRM_TIMEOUT = 2000;

/** Later servers put a domain and an account before the stream's name. */
const SHORT_REPLY_TOKENS = 9;

/** One delivery of a stored message, and the acknowledgements that tell the server its outcome. */
export class Received {
  readonly subject: string;
  readonly data: Uint8Array;
  readonly headers: MsgHdrs | undefined;
  /** How often the server has delivered it to this consumer, from 1. */
  readonly count: number;
  /** Its sequence number in the stream. */
  readonly sequence: number;
  /** In nanoseconds. */
  readonly storedAt: number;
  private readonly stream: string;
  readonly reply: string;
  /** Once it is set, the server is told nothing more. */
  isSettled = false;
  /** If so, the NATS client may drop an acknowledgement, so the server has to confirm it. */
  hasSeenOutage = false;

  constructor(
    private readonly connection: NatsConnection,
    message: Msg,
  ) {
    this.subject = message.subject;
    this.data = message.data;
    this.headers = message.headers;
    this.reply = message.reply!;
    const tokens = this.reply.split('.');
    const [stream, , count, sequence, , storedAt] = tokens.slice(
      tokens.length === SHORT_REPLY_TOKENS ? 2 : 4,
    );
    this.stream = stream!;
    this.count = Number(count);
    this.sequence = Number(sequence);
    this.storedAt = Number(storedAt);
  }

  /** The same for each delivery, and after a dead letter is retried. Another publisher may give none. */
  get id(): string {
    const given = this.headers?.get(ID_HEADER) || this.headers?.get('Nats-Msg-Id');
    return given || `${this.stream}-${this.sequence}`;
  }

  /** For a dead letter that is retried: the one consumer that takes it. */
  get meantFor(): string | undefined {
    return this.headers?.get(FOR_HEADER) || undefined;
  }

  markInProgress(): void {
    if (this.canReply) this.connection.publish(this.reply, WORKING);
  }

  acknowledge(): void {
    if (this.canReply) this.connection.publish(this.reply, ACK);
    this.isSettled = true;
  }

  /** Says whether the server has confirmed it. */
  async acknowledgeAndConfirm(shouldRetry: (error: unknown) => boolean): Promise<boolean> {
    if (!this.canReply) return false;
    this.isSettled = true;
    const ask = (): Promise<Msg> =>
      this.connection.request(this.reply, ACK, { timeout: CONFIRM_TIMEOUT });
    return retrying(ask, shouldRetry).then(
      () => true,
      () => false,
    );
  }

  redeliver(delay: number): void {
    const payload = delay === 0 ? '-NAK' : `-NAK {"delay":${nanos(Math.ceil(delay))}}`;
    if (this.canReply) this.connection.publish(this.reply, payload);
    this.isSettled = true;
  }

  /** If the server cannot be told, the message comes again. */
  private get canReply(): boolean {
    return !this.isSettled && !this.connection.isClosed();
  }
}
