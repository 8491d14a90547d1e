// Decides on one delivery: skip it, hand it over to another member, run it, retry it, or make it a
// dead letter.
import { MessengerError } from '../../../core/index.js';
import { partsOf } from '../../../core/several-errors.js';
import { type Failure, isFailureToStore, type Outcome } from '../../link/abilities.js';
import { readable } from '../../link/frames.js';
import { maxPayloadOf } from '../nats/client.js';
import { Attempt } from './attempt.js';
import { storeDeadLetter, truncated } from './dead-letters.js';
import { History, type Past } from './history.js';
import type { Reader, ReaderParts } from './reader.js';
import type { Received } from './received.js';
import { isNotFound } from './server.js';

const MAX_DELAY = 3_600_000;
const PAUSE_AFTER_ERROR = 500;
const MAX_PAUSE = 10_000;
/** For clocks that differ, and for a retry that has to wait its turn. */
const EXPIRY_MARGIN = 60_000;

/** How often a message is handed over while no member can take it, and the minimum first delay. */
const UNCLAIMED = { max: 7, minDelay: 100 };

/** After crashes a message runs alone from this attempt, or in its last. One crash proves little. */
const FIRST_EXCLUSIVE_ATTEMPT = 3;

const CRASHED: Failure['error'] = {
  name: 'Error',
  message:
    'Its last attempt never ended: the process died, was blocked for longer than ackWait, or lost the server. Its handlers may have finished.',
};

export class Handling {
  /** Set while its handlers run. */
  attempt: Attempt | undefined = undefined;
  /** Undefined if the subject is not that of a class. */
  readonly type: string | undefined;
  private readonly history: History;

  constructor(
    private readonly parts: ReaderParts,
    private readonly reader: Reader,
    readonly message: Received,
  ) {
    this.type = parts.subjects.typeIn(message.subject);
    this.history = new History(parts.notes, message, parts.shouldRetry);
  }

  get label(): string {
    return readable(this.type || 'Message');
  }

  /** It never rejects. */
  async run(): Promise<void> {
    const { parts, message, type } = this;
    try {
      if (message.meantFor !== undefined && message.meantFor !== parts.settings.consumer)
        return message.acknowledge();
      if (message.count > 1) await this.history.load();
      if (type === undefined || this.reader.members.isListedHere(type)) await this.take();
      else await this.route(type);
    } catch (error) {
      // It stays in the stream, and its next delivery goes the same way.
      parts.fail(`Settling the message ${message.id}`, error);
      if (isNotFound(error)) parts.checkExistence().catch(() => {});
      this.redeliver(this.delayAfterError());
    } finally {
      this.reader.semaphore.release(this);
    }
  }

  /** For when the link closes without waiting any longer. The message comes again after `ackWait`. */
  async abandon(reason: Error): Promise<void> {
    const { attempt } = this;
    this.message.isSettled = true;
    attempt?.end({ error: reason, isFinal: false });
    attempt?.abort(reason);
    if (attempt !== undefined) await this.history.note(this.interrupted(attempt));
  }

  /** For a class that is not listed here. */
  private async route(type: string): Promise<void> {
    const { parts, message } = this;
    const isTakenIn = parts.subjects.isOf(message.subject, parts.host.incoming);
    const nearer = await this.reader.members.nearerClassFor(type, isTakenIn);
    if (nearer !== undefined) return this.handOver(nearer);
    if (isTakenIn) return this.take();
    if (message.meantFor === undefined) return this.history.acknowledge();
    const text = `It was retried, but the consumer no longer takes in ${this.label}.`;
    return this.deadLetter(new MessengerError('NOT_HANDLED', text), 0);
  }

  private async handOver(type: string): Promise<void> {
    const { past } = this.history;
    const isClaimed = await this.reader.members.hasMemberFor(type);
    const unclaimed = isClaimed ? 0 : past.unclaimed + 1;
    const delay = isClaimed
      ? withJitter(this.reader.members.nextHandOverDelay())
      : backoff(Math.max(this.parts.settings.retryDelay, UNCLAIMED.minDelay), unclaimed);
    if (unclaimed <= UNCLAIMED.max && !this.expiresWithin(delay))
      return this.requeue({ unclaimed }, delay);
    const text = `A member of the consumer has listed ${readable(type)}, but none that does has taken it. Deploy one that does, or narrow the consumer.`;
    return this.deadLetter(new MessengerError('NOT_HANDLED', text), past.attempts);
  }

  private async take(): Promise<void> {
    const { notes, settings } = this.parts;
    const { attempts, last } = this.history.past;
    // A crash while several messages ran does not show which of them caused it.
    const isSuspect =
      (last === 'cut off' || last === 'cut off alone') &&
      settings.concurrency > 1 &&
      notes !== undefined;
    if (attempts >= settings.maxAttempts && !(isSuspect && last === 'cut off'))
      return this.deadLetter(typeof last === 'string' ? CRASHED : last, attempts);

    const number = attempts + 1;
    const isAlone = isSuspect && number >= Math.min(FIRST_EXCLUSIVE_ATTEMPT, settings.maxAttempts);
    // Another message may crash the process while this one waits, which must not count as an attempt.
    if (isAlone) await this.history.note();
    const waiting = this.reader.semaphore.acquire(this, isAlone);
    if (waiting !== undefined) await waiting;
    if (isAlone) await this.history.note({ attempts: number, last: 'cut off alone' });
    if (!this.message.isSettled) await this.tryAs(new Attempt(this.parts, this.message, number));
  }

  private async tryAs(attempt: Attempt): Promise<void> {
    this.attempt = attempt;
    const outcome = await attempt.run(this.type);
    this.attempt = undefined;
    const settling = this.settle(attempt, outcome);
    attempt.end();
    return settling;
  }

  private settle(attempt: Attempt, outcome: Outcome): Promise<void> | void {
    if (this.message.isSettled) return;
    if (outcome === 'handled') return this.history.acknowledge();
    if (outcome === 'not started') return this.requeue({}, 0);
    if (outcome === 'unhandled') return this.afterUnhandled(attempt);
    return this.afterFailure(attempt, outcome);
  }

  private afterUnhandled(attempt: Attempt): Promise<void> | void {
    // An application that shuts down may have removed its handlers already.
    if (this.parts.link.isClosing()) return this.requeue({}, 0);
    const fix =
      'Listen before you bridge. A subscription to Message, a bridge or a stream does not count.';
    if (this.parts.settings.unhandled === 'fail') {
      const error = new MessengerError('NOT_HANDLED', `No handler took ${this.label}. ${fix}`);
      return this.afterFailure(attempt, attempt.failWith(error));
    }
    const text = `No handler took ${this.label}, and it was acknowledged. To keep such messages, set unhandled: 'fail'. ${fix}`;
    this.reader.warnOnce(new MessengerError('NOT_HANDLED', text), this.label);
    return this.history.acknowledge();
  }

  private afterFailure(attempt: Attempt, failure: Failure): Promise<void> {
    const isByShutdown =
      this.parts.link.isClosing() && partsOf(failure.cause).some(mayBeByShutdown);
    const delay = backoff(this.parts.settings.retryDelay, attempt.number);
    const isFinal = !isByShutdown && this.isLast(attempt, failure, delay);
    attempt.end({ error: failure.cause, isFinal });
    if (isByShutdown) return this.requeue(this.interrupted(attempt), 0);
    if (isFinal) return this.deadLetter(failure.error, attempt.number);
    return this.requeue({ attempts: attempt.number, last: truncated(failure.error) }, delay);
  }

  private isLast(attempt: Attempt, failure: Failure, delay: number): boolean {
    return (
      !attempt.mayRetry(failure) ||
      attempt.number >= this.parts.settings.maxAttempts ||
      this.expiresWithin(delay)
    );
  }

  /** An interrupted attempt counts, so a handler knows that it may have run. It is never the last. */
  private interrupted({ number }: Attempt): Partial<Past> {
    return { attempts: Math.min(number, this.parts.settings.maxAttempts - 1), last: 'none' };
  }

  private async requeue(changes: Partial<Past>, delay: number): Promise<void> {
    await this.history.note(changes);
    this.redeliver(delay);
  }

  private redeliver(delay: number): void {
    try {
      this.message.redeliver(delay);
    } catch (error) {
      this.parts.fail('Acknowledging', error);
    }
  }

  /** Stores the message as a dead letter, and acknowledges it. If that fails, it is redelivered. */
  private async deadLetter(error: Failure['error'], attempts: number): Promise<void> {
    const { client, connection, host, settings } = this.parts;
    const { message } = this;
    try {
      await storeDeadLetter(client, settings, message, {
        type: this.type ?? '',
        attempts: Math.min(attempts, settings.maxAttempts),
        error,
        maxPayload: maxPayloadOf(connection),
      });
    } catch (failure) {
      this.parts.fail('Keeping a dead letter', failure);
      // So that the dead letter, which a later delivery stores, has the real error.
      return this.requeue({ attempts, last: truncated(error) }, this.delayAfterError());
    }
    const text = `The message ${message.id} on ${message.subject} is now a dead letter of ${settings.consumer}, which deadLetters lists. Its error: ${error.message}`;
    host.fail(new MessengerError('DEAD_LETTER', text));
    await this.history.acknowledge();
  }

  private delayAfterError(): number {
    return backoff(PAUSE_AFTER_ERROR, this.message.count, MAX_PAUSE);
  }

  /** The stream drops an expired message silently, so it must become a dead letter before that. */
  private expiresWithin(delay: number): boolean {
    const { maxAge } = this.parts.stream;
    const age = Date.now() - this.message.storedAt / 1e6;
    return maxAge - age - delay < Math.min(maxAge / 10, EXPIRY_MARGIN);
  }
}

function mayBeByShutdown(error: unknown): boolean {
  return isFailureToStore(error) || (error as MessengerError | undefined)?.code === 'DISPOSED';
}

function backoff(first: number, times: number, max = MAX_DELAY): number {
  return withJitter(Math.min(first * 2 ** Math.min(times - 1, 32), max));
}

/** Up to a quarter more, so that what failed together does not return together. */
function withJitter(delay: number): number {
  return delay * (1 + Math.random() / 4);
}
