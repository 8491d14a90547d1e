// Asks the server for messages. The client's own `fetch` will not do: stopping it drops what is on its
// way, which counts as an attempt, and after a reconnect it asks for its whole batch again.
import { createInbox, type Msg, nanos, type Subscription } from '@nats-io/nats-core';
import { Deferred, endsWithin } from '../../../extras/waiting.js';
import type { FullClient } from '../nats/client.js';
import type { ReaderParts } from './reader.js';
import { Received } from './received.js';

/** Short, since a closing link waits for its last pull to end. */
const EXPIRES = 500;
const SILENT_AFTER = 1500;

const EXPIRED = 408;
const NO_RESPONDERS = 503;
const INTERRUPTIONS = /leadership change|server shutdown|deleted/i;

/** `unanswered` if the server is away, choosing a leader, or no longer has the consumer. */
export type PullEnd = 'done' | 'unanswered';

interface Pull {
  readonly reply: string;
  readonly end: Deferred<PullEnd>;
  missing: number;
}

export class Puller {
  private readonly subject: string;
  private readonly inbox: string;
  private readonly subscription: Subscription;
  private current: Pull | undefined = undefined;
  private pulls = 0;
  private refusal: Error | undefined = undefined;

  /** `take` also gets a message that comes after its pull was given up. */
  constructor(
    private readonly parts: ReaderParts,
    private readonly take: (message: Received) => void,
  ) {
    const { connection, settings } = parts;
    const api = settings.domain === undefined ? '$JS.API' : `$JS.${settings.domain}.API`;
    this.subject = `${api}.CONSUMER.MSG.NEXT.${settings.stream}.${settings.consumer}`;
    this.inbox = createInbox((connection as unknown as FullClient).options?.inboxPrefix);
    this.subscription = connection.subscribe(`${this.inbox}.*`, {
      callback: (error, message) => (error ? this.refuse(error) : this.receive(message)),
    });
    // It closes with the connection, and a timer would then only keep the process alive.
    void this.subscription.closed.then(() => this.current?.end.resolve('done'));
  }

  async pull(room: number): Promise<PullEnd> {
    if (this.refusal !== undefined) throw this.refusal;
    const { connection, config } = this.parts;
    const batch = Math.min(room, config.max_batch || Infinity);
    const expires = Math.min(nanos(EXPIRES), config.max_expires || Infinity);
    const reply = `${this.inbox}.${this.pulls++}`;
    const end = new Deferred<PullEnd>();
    this.current = { reply, end, missing: batch };
    connection.publish(this.subject, JSON.stringify({ batch, expires }), { reply });
    return (await endsWithin(SILENT_AFTER, end.promise)) ? end.promise : 'unanswered';
  }

  /** A denied publish shows only among the connection's errors. */
  noteServerError(error: Error & { subject?: string }): void {
    if (error.subject === this.subject) this.current?.end.reject(error);
  }

  stop(): void {
    this.subscription.unsubscribe();
  }

  private refuse(error: Error): void {
    this.refusal = error;
    this.current?.end.reject(error);
  }

  private receive(message: Msg): void {
    const { current } = this;
    if (message.reply) {
      this.take(new Received(this.parts.connection, message));
      if (current !== undefined && --current.missing === 0) current.end.resolve('done');
    } else if (message.subject === current?.reply) {
      const { code, description = '' } = message.headers ?? {};
      if (code === EXPIRED) current.end.resolve('done');
      else if (code === NO_RESPONDERS || INTERRUPTIONS.test(description))
        current.end.resolve('unanswered');
      else current.end.reject(new Error(`${code} ${description}`));
    }
  }
}
