import type { JetStreamClient } from '@nats-io/jetstream';
import { MessengerError, withCause } from '../../errors/messenger-error.js';
import { Jobs } from '../../bridge/waiting.js';

const MOST_PENDING = 10_000;
const MOST_PENDING_BYTES = 64 * 2 ** 20;
const LONGEST_RETRYING = 30_000;
const PAUSE = 250;

/** Publishes until the server says that it has stored the message, or the time is up. */
export class Publisher {
  readonly pending = new Jobs();
  private pendingBytes = 0;
  private readonly idPrefix = `${Date.now().toString(36)}${Math.random().toString(36).slice(2)}-`;
  private published = 0;

  /** `memoryOfIds` resolves once the stream exists, with how long it remembers an id. */
  constructor(
    private readonly client: JetStreamClient,
    private readonly memoryOfIds: Promise<number>,
  ) {}

  async store(subject: string, data: Uint8Array): Promise<void> {
    if (this.pending.count >= MOST_PENDING || this.pendingBytes > MOST_PENDING_BYTES) {
      throw new MessengerError(
        'QUEUE_FULL',
        `${this.pending.count} messages wait to be stored, so one more was refused. Await sendAsync, or check the server.`,
      );
    }
    const msgID = this.idPrefix + this.published++;
    this.pending.start();
    this.pendingBytes += data.length;
    try {
      // A retry that came after the server had forgotten the id might be stored twice.
      const patience = Math.min(LONGEST_RETRYING, (await this.memoryOfIds) / 2);
      const deadline = Date.now() + patience;
      for (;;) {
        try {
          await this.client.publish(subject, data, { msgID });
          return;
        } catch (error) {
          if (!mayPass(error as Error) || Date.now() > deadline)
            throw notStored(subject, error as Error);
        }
        await new Promise((resolve) => setTimeout(resolve, PAUSE));
      }
    } finally {
      this.pendingBytes -= data.length;
      this.pending.end();
    }
  }
}

/** What a server that is down, or starting, causes. The client calls no answer "not enabled". */
function mayPass(error: Error & { cause?: unknown }): boolean {
  const isDenied = (error.cause as Error | undefined)?.name === 'PermissionViolationError';
  return !isDenied && ['TimeoutError', 'RequestError', 'JetStreamNotEnabled'].includes(error.name);
}

export function notStored(subject: string, cause: Error): MessengerError {
  const why = cause.name === 'JetStreamNotEnabled' ? 'no stream answers' : cause.message;
  const text = `The server did not confirm that it stored the message on ${subject}: ${why}. Check the server, and send it again.`;
  return withCause(new MessengerError('NOT_STORED', text), cause);
}
