// Takes messages from a consumer, and tells the server how each one ended.
import type { Consumer, ConsumerMessages, JetStreamClient, JsMsg } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/nats-core';
import { DEFAULT_MAX_BYTES, type Failure, type TransportHost } from '../../bridge/transport.js';
import { MessengerError, withCause } from '../../errors/messenger-error.js';
import { Deferred, endsWithin, Jobs } from '../../bridge/waiting.js';
import type { Codec } from '../nats/codec.js';
import type { Subjects } from '../nats/subjects.js';
import { deliveries } from './delivery.js';
import { FOR_HEADER, idOf, keepAsLetter } from './letters.js';
import type { Settings } from './settings.js';

const FETCH_EXPIRES = 5000;
const PAUSE_AFTER_ERROR = 500;
const LONGEST_DELAY = 3_600_000;
const HANDLERS_TIMEOUT = 30_000;

const CRASHED: Failure['error'] = {
  name: 'Error',
  message:
    'Its last attempt never ended: the process died, or was blocked for longer than ackWait.',
};

export interface ReaderParts {
  readonly connection: NatsConnection;
  readonly client: JetStreamClient;
  readonly host: TransportHost;
  readonly settings: Settings;
  readonly codec: Codec;
  readonly subjects: Subjects;
}

export class Reader {
  private readonly inHand = new Set<JsMsg>();
  private readonly jobs = new Jobs();
  private readonly heartbeat: ReturnType<typeof setInterval>;
  private readonly reading: Promise<void>;
  private fetching: ConsumerMessages | undefined = undefined;
  /** Resolved when there may be room for another message, or it is time to stop. */
  private changed = new Deferred();
  private isStopping = false;

  constructor(
    private readonly parts: ReaderParts,
    private readonly consumer: Consumer,
    ackWait: number,
  ) {
    this.heartbeat = setInterval(
      () => this.inHand.forEach((message) => this.tell(() => message.working())),
      ackWait / 3,
    );
    this.reading = this.read();
  }

  /** What is still being handled when the time is up is left to come again. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.fetching?.stop();
    this.changed.resolve();
    const done = this.reading.then(() => this.jobs.idle);
    const isDone = await endsWithin(HANDLERS_TIMEOUT, done, () => this.jobs.count);
    clearInterval(this.heartbeat);
    if (isDone) return;
    const text = `The link closed after waiting ${HANDLERS_TIMEOUT} ms for a handler, whose message will come again. Let it end before you close.`;
    throw new MessengerError('TIMEOUT', text);
  }

  /**
   * It asks for no more than it can start at once. A message that only waited here would have a
   * crash counted against it, and be kept from the other processes meanwhile.
   */
  private async read(): Promise<void> {
    let isFailing = false;
    while (!this.isStopping) {
      const room = this.parts.settings.concurrency - this.inHand.size;
      try {
        if (room > 0) await this.fetch(room);
        else await (this.changed = new Deferred()).promise;
        isFailing = false;
      } catch (error) {
        // Once for each outage.
        if (!isFailing && !this.isStopping) this.fail('Reading', error);
        isFailing = true;
        await new Promise((resolve) => setTimeout(resolve, PAUSE_AFTER_ERROR));
      }
    }
  }

  private async fetch(room: number): Promise<void> {
    this.fetching = await this.consumer.fetch({
      max_messages: room,
      expires: FETCH_EXPIRES,
      idle_heartbeat: FETCH_EXPIRES / 2,
    });
    if (this.isStopping) this.fetching.stop();
    for await (const message of this.fetching) void this.handle(message);
  }

  private async handle(message: JsMsg): Promise<void> {
    this.inHand.add(message);
    this.jobs.start();
    const { maxAttempts, retryDelay } = this.parts.settings;
    const attempt = message.info.deliveryCount;
    const delay = Math.min(retryDelay * 2 ** Math.min(attempt - 1, 32), LONGEST_DELAY);
    try {
      const failure = await this.attempt(message, attempt);
      const isFinal = failure !== undefined && (failure.isPermanent || attempt >= maxAttempts);
      if (isFinal) await this.bury(message, failure, Math.min(attempt, maxAttempts));
      this.tell(() => (failure === undefined || isFinal ? message.ack() : message.nak(delay)));
    } catch (error) {
      // It stays in the stream, and its next delivery tries to make the letter again.
      this.fail('Keeping a dead letter', error);
      this.tell(() => message.nak(Math.max(delay, PAUSE_AFTER_ERROR)));
    } finally {
      this.inHand.delete(message);
      this.jobs.end();
      this.changed.resolve();
    }
  }

  private attempt(
    message: JsMsg,
    attempt: number,
  ): Failure | undefined | Promise<Failure | undefined> {
    const { host, settings, codec, subjects } = this.parts;
    const meantFor = message.headers?.get(FOR_HEADER);
    const type = subjects.typeIn(message.subject);
    const isOthers = type !== undefined && !subjects.isOf(message.subject, host.incoming);
    if (isOthers || (meantFor && meantFor !== settings.consumer)) return undefined;
    if (attempt > settings.maxAttempts) return { error: CRASHED, isPermanent: true };
    try {
      const { frame } = codec.decode(message, 'message');
      frame['type'] = type;
      return host.link!.takeStored(frame, (made) =>
        deliveries.set(made, { id: idOf(message), attempt }),
      );
    } catch (error) {
      host.fail(error);
      return { error: error as Error, isPermanent: true };
    }
  }

  private async bury(message: JsMsg, { error }: Failure, attempts: number): Promise<void> {
    const { client, connection, subjects, host, settings } = this.parts;
    const type = subjects.typeIn(message.subject) ?? '';
    await keepAsLetter(client, message, {
      type,
      attempts,
      error,
      maxPayload: connection.info?.max_payload ?? DEFAULT_MAX_BYTES,
    });
    const text = `The message ${idOf(message)} on ${message.subject} is now a dead letter of ${settings.consumer}: ${error.message} See deadLetters.`;
    host.fail(new MessengerError('DEAD_LETTER', text));
  }

  /** If the server cannot be told, the message comes again. */
  private tell(word: () => void): void {
    try {
      if (!this.parts.connection.isClosed()) word();
    } catch (error) {
      this.fail('Acknowledging', error);
    }
  }

  private fail(what: string, cause: unknown): void {
    const { host, settings } = this.parts;
    const text = `${what} failed for the consumer ${settings.consumer}, and will be tried again: ${(cause as Error).message}. Check the server.`;
    host.fail(withCause(new MessengerError('BRIDGE_FAILED', text), cause));
  }
}
