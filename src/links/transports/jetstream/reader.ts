// Takes messages from a consumer, and holds on to them until each has been settled.
import type { ConsumerConfig } from '@nats-io/jetstream';
import { millis } from '@nats-io/nats-core';
import { MessengerError } from '../../../core/index.js';
import { Deferred, endsWithin, Jobs, sleep } from '../../../extras/waiting.js';
import { CLOSE_TIMEOUT, type LinkHost } from '../../link/abilities.js';
import type { TransportHost } from '../../link/transport.js';
import type { NatsStatus } from '../nats/client.js';
import type { Codec } from '../nats/codec.js';
import type { Subjects } from '../nats/subjects.js';
import { Handling } from './handling.js';
import { Members } from './members.js';
import type { Notes } from './notes.js';
import { Puller } from './puller.js';
import type { Received } from './received.js';
import { Semaphore } from './semaphore.js';
import type { Server } from './server.js';
import type { StreamFacts } from './set-up.js';
import type { Settings } from './settings.js';

const PAUSE_AFTER_ERROR = 500;
const PAUSE_AFTER_SILENCE = 50;
const HANDLERS_TIMEOUT = 30_000;
/** A handler that has run for this many times `ackWait` seems hung. */
const ACK_WAITS_UNTIL_HUNG = 10;

/** What the parts of one consuming link have in common. */
export interface ReaderParts extends Server {
  readonly host: TransportHost;
  readonly link: LinkHost;
  readonly settings: Settings;
  readonly codec: Codec;
  readonly subjects: Subjects;
  readonly stream: StreamFacts;
  readonly config: ConsumerConfig;
  /** Undefined if the server does not let this process store notes. */
  readonly notes: Notes | undefined;
  shouldRetry(error: unknown): boolean;
  /** Ends the link if its stream or consumer was deleted. Rejects if the server does not answer. */
  checkExistence(): Promise<void>;
  /** Reports a failure that does not end the link. `what` is such as "Reading". */
  fail(what: string, cause: unknown): void;
}

export class Reader {
  readonly members: Members;
  readonly semaphore: Semaphore;
  private isStopping = false;
  private readonly puller: Puller;
  private readonly inProgress = new Set<Handling>();
  private readonly jobs = new Jobs();
  private readonly warned = new Set<string>();
  private readonly ackWait: number;
  private readonly heartbeat: ReturnType<typeof setInterval>;
  private readonly reading: Promise<void>;
  /** Resolved when there may be room for another message, or it is time to stop. */
  private changed = new Deferred();
  /** Resolved when the connection is back, or it is time to stop. */
  private woken = new Deferred();

  constructor(readonly parts: ReaderParts) {
    this.members = new Members(parts);
    this.semaphore = new Semaphore(parts.settings.concurrency, () => this.changed.resolve());
    this.puller = new Puller(parts, (message) => void this.handle(message));
    this.ackWait = millis(parts.config.ack_wait!);
    this.heartbeat = setInterval(() => this.sendHeartbeats(), this.ackWait / 3);
    this.reading = this.read();
  }

  noteStatus({ type, error }: NatsStatus): void {
    if (type === 'disconnect')
      for (const { message } of this.inProgress) message.hasSeenOutage = true;
    if (type === 'reconnect') this.woken.resolve();
    if (error !== undefined) this.puller.noteServerError(error);
  }

  /** Once for each code and topic. */
  warnOnce(warning: MessengerError, topic = warning.message): void {
    const key = `${warning.code} ${topic}`;
    if (this.warned.has(key)) return;
    this.warned.add(key);
    this.parts.link.warn(warning);
  }

  /** Also handles the messages of the last pull. Those unfinished at the timeout are redelivered. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.changed.resolve();
    this.woken.resolve();
    await this.reading;
    this.puller.stop();
    this.members.leave();
    const isDone = await endsWithin(HANDLERS_TIMEOUT, this.jobs.idle, () => this.jobs.count);
    clearInterval(this.heartbeat);
    this.semaphore.stop();
    if (isDone) return;
    const text = `The link closed after waiting ${HANDLERS_TIMEOUT} ms for a handler, whose message will come again. Let it end before you close.`;
    const error = new MessengerError('TIMEOUT', text);
    const noted = Array.from(this.inProgress, (handling) => handling.abandon(error));
    await endsWithin(CLOSE_TIMEOUT, Promise.allSettled(noted));
    throw error;
  }

  /**
   * Pulls only as many messages as can start at once. A message that waited here would be kept from
   * other processes, and a crash would count as one of its attempts.
   */
  private async read(): Promise<void> {
    const { connection } = this.parts;
    let isFailing = false;
    while (!this.isStopping && !connection.isClosed() && !connection.isDraining()) {
      const room = this.semaphore.isBlocked
        ? 0
        : this.parts.settings.concurrency - this.inProgress.size;
      try {
        if (room <= 0) await (this.changed = new Deferred()).promise;
        else if ((await this.puller.pull(room)) === 'done') isFailing = false;
        else await this.unlessWoken(() => this.waitForConsumer());
      } catch (error) {
        // Once for each outage.
        if (!isFailing && !this.isStopping) this.parts.fail('Reading', error);
        isFailing = true;
        await this.unlessWoken(() => sleep(PAUSE_AFTER_ERROR));
      }
    }
  }

  private async waitForConsumer(): Promise<void> {
    await this.parts.checkExistence();
    await sleep(PAUSE_AFTER_SILENCE);
  }

  private async unlessWoken(wait: () => Promise<void>): Promise<void> {
    if (!this.isStopping) await Promise.race([wait(), (this.woken = new Deferred()).promise]);
  }

  private async handle(message: Received): Promise<void> {
    const handling = new Handling(this.parts, this, message);
    this.inProgress.add(handling);
    this.jobs.start();
    await handling.run();
    this.inProgress.delete(handling);
    this.jobs.end();
    this.changed.resolve();
  }

  private sendHeartbeats(): void {
    for (const handling of this.inProgress) {
      this.warnIfHung(handling);
      try {
        handling.message.markInProgress();
      } catch (error) {
        this.parts.fail('Acknowledging', error);
      }
    }
  }

  private warnIfHung({ attempt, label, message }: Handling): void {
    if (attempt === undefined || this.parts.settings.handlerTimeout !== undefined) return;
    const time = Math.round(performance.now() - attempt.startedAt);
    if (time < this.ackWait * ACK_WAITS_UNTIL_HUNG) return;
    const text = `A handler has had ${label} ${message.id} for ${time} ms, and keeps it until it ends. Set "handlerTimeout", to Infinity if that is meant.`;
    this.warnOnce(new MessengerError('SLOW_HANDLER', text), label);
  }
}
