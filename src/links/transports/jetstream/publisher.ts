import type { PubAck } from '@nats-io/jetstream';
import { wrongValue } from '../../../core/checks.js';
import { MessengerError, withCause } from '../../../core/errors.js';
import type { Message } from '../../../core/index.js';
import { Jobs } from '../../../extras/waiting.js';
import type { TraceHeaders } from '../../link/propagator.js';
import { maxPayloadOf } from '../nats/client.js';
import { traceHeadersFor } from '../nats/trace-headers.js';
import { deliveries } from './delivery.js';
import { RETRY_TIMEOUT, retrying, type Server, storeOnce } from './server.js';
import type { StreamFacts } from './set-up.js';
import { MAX_ID_LENGTH, type Settings } from './settings.js';

const MAX_PENDING = 10_000;
const MAX_PENDING_BYTES = 64 * 2 ** 20;

/** Ids that a NATS header would change or lose. */
const NOT_FOR_AN_ID = /^$|^\s|\s$|[\p{Cc}\p{Cs}]/u;

/** Publishes until the server says that it has stored the message, or the time is up. */
export class Publisher {
  readonly pending = new Jobs();
  private pendingBytes = 0;
  private readonly idPrefix = `${Date.now().toString(36)}${Math.random().toString(36).slice(2)}-`;
  private published = 0;

  /** `ready` resolves once the stream exists. */
  constructor(
    private readonly settings: Settings,
    private readonly ready: Promise<{ server: Server; stream: StreamFacts }>,
    private readonly shouldRetry: (error: unknown) => boolean,
  ) {}

  async store(
    message: Message,
    subject: string,
    data: Uint8Array,
    trace: TraceHeaders,
  ): Promise<void> {
    if (this.pending.count >= MAX_PENDING || this.pendingBytes > MAX_PENDING_BYTES) {
      throw new MessengerError(
        'QUEUE_FULL',
        `${this.pending.count} messages wait to be stored, so one more was refused. Await sendAsync, or check the server.`,
      );
    }
    const chosenId = this.chosenIdOf(message);
    const msgID = chosenId ?? this.idPrefix + this.published++;
    this.pending.start();
    this.pendingBytes += data.length;
    try {
      const { server, stream } = await this.ready;
      // Another link of this messenger has read it from this very stream.
      if (deliveries.get(message)?.stream === stream.identity) return;
      // A retry that came after the server had forgotten the id might be stored twice.
      const timeout = Math.min(RETRY_TIMEOUT, stream.duplicateWindow / 2);
      const limit = Math.min(maxPayloadOf(server.connection), stream.maxMessageSize);
      const headers = traceHeadersFor(trace, data, limit);
      const publish = (): Promise<PubAck> =>
        storeOnce(server.client, subject, data, { msgID, headers });
      const answer = await retrying(publish, this.shouldRetry, timeout).catch((error) => {
        throw notStored(subject, error);
      });
      if (answer.duplicate && chosenId) await checkIsRepeat(server, answer, subject, chosenId);
    } finally {
      this.pendingBytes -= data.length;
      this.pending.end();
    }
  }

  private chosenIdOf(message: Message): string | undefined {
    const { idOf } = this.settings;
    const id: unknown = idOf?.(message);
    if (id === undefined) return undefined;
    if (typeof id === 'string' && id.length <= MAX_ID_LENGTH && !NOT_FOR_AN_ID.test(id)) return id;
    throw wrongValue(
      'BAD_OPTION',
      `undefined or a text of 1 to ${MAX_ID_LENGTH} characters from "idOf"`,
      id,
      'It may have no control characters, and no space at its ends.',
    );
  }
}

/** The server compares only ids, so one order's `Paid` could count as a duplicate of its `Ordered`. */
async function checkIsRepeat(
  { manager }: Server,
  { stream, seq }: PubAck,
  subject: string,
  id: string,
): Promise<void> {
  // A process may have permission to publish, but not to read.
  const first = await manager.streams.getMessage(stream, { seq }).catch(() => null);
  if (first === null || first.subject === subject) return;
  throw new MessengerError(
    'BAD_OPTION',
    `The message on ${subject} was not stored, since one on ${first.subject} has its id ${id}. Let "idOf" give each class ids of its own.`,
  );
}

export function notStored(subject: string, cause: Error): MessengerError {
  const why = cause.name === 'JetStreamNotEnabled' ? 'no stream answers' : cause.message;
  const text = `The server did not confirm that it stored the message on ${subject}: ${why}. Check the server, and send it again.`;
  return withCause(new MessengerError('NOT_STORED', text), cause);
}
