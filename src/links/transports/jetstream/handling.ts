// What becomes of one delivery: it is passed over, handed on, tried, or kept as a dead letter.
import { MessengerError } from '../../../core/index.js';
import { partsOf } from '../../../core/several-errors.js';
import { type Ending, type Failure, isFailureToStore } from '../../link/abilities.js';
import { readable } from '../../link/frames.js';
import { maxPayloadOf } from '../nats/client.js';
import { Attempt } from './attempt.js';
import { brief, keepAsLetter } from './dead-letters.js';
import { History, type Past } from './history.js';
import type { Reader, ReaderParts } from './reader.js';
import type { Received } from './received.js';
import { isNotFound } from './server.js';

const LONGEST_DELAY = 3_600_000;
const PAUSE_AFTER_ERROR = 500;
const LONGEST_PAUSE = 10_000;
/** For clocks that differ, and for a retry that has to wait its turn. */
const EXPIRY_MARGIN = 60_000;

/** How often a message is handed on while no member is there for it, and its first delay at least. */
const UNCLAIMED = { most: 7, leastDelay: 100 };

/** One crash is mostly nobody's fault, so running alone starts with this attempt, or with the last. */
const FIRST_LONE_ATTEMPT = 3;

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
      this.comeAgain(this.delayAfterError());
    } finally {
      this.reader.turns.end(this);
    }
  }

  /** For when the link closes without waiting any longer. The message comes again after `ackWait`. */
  async abandon(reason: Error): Promise<void> {
    const { attempt } = this;
    this.message.isLetGo = true;
    attempt?.end({ error: reason, isFinal: false });
    attempt?.abort(reason);
    if (attempt !== undefined) await this.history.note(this.interrupted(attempt));
  }

  /** For a class that is not listed here. */
  private async route(type: string): Promise<void> {
    const { parts, message } = this;
    const isTakenIn = parts.subjects.isOf(message.subject, parts.host.incoming);
    const nearer = await this.reader.members.nearerClassFor(type, isTakenIn);
    if (nearer !== undefined) return this.handOn(nearer);
    if (isTakenIn) return this.take();
    if (message.meantFor === undefined) return this.history.close();
    const text = `It was retried, but the consumer no longer takes in ${this.label}.`;
    return this.bury(new MessengerError('NOT_HANDLED', text), 0);
  }

  private async handOn(type: string): Promise<void> {
    const { past } = this.history;
    const isClaimed = await this.reader.members.isAnyoneThereFor(type);
    const unclaimed = isClaimed ? 0 : past.unclaimed + 1;
    const delay = isClaimed
      ? withJitter(this.reader.members.nextHandOnDelay())
      : growing(Math.max(this.parts.settings.retryDelay, UNCLAIMED.leastDelay), unclaimed);
    if (unclaimed <= UNCLAIMED.most && !this.expiresWithin(delay))
      return this.giveBack({ unclaimed }, delay);
    const text = `A member of the consumer has listed ${readable(type)}, but none that does has taken it. Deploy one that does, or narrow the consumer.`;
    return this.bury(new MessengerError('NOT_HANDLED', text), past.attempts);
  }

  private async take(): Promise<void> {
    const { notes, settings } = this.parts;
    const { attempts, last } = this.history.past;
    // A crash beside other messages does not show whose fault it was.
    const isSuspect =
      (last === 'cut off' || last === 'cut off alone') &&
      settings.concurrency > 1 &&
      notes !== undefined;
    if (attempts >= settings.maxAttempts && !(isSuspect && last === 'cut off'))
      return this.bury(typeof last === 'string' ? CRASHED : last, attempts);

    const number = attempts + 1;
    const isAlone = isSuspect && number >= Math.min(FIRST_LONE_ATTEMPT, settings.maxAttempts);
    // Another suspect may kill the process while this one waits.
    if (isAlone) await this.history.note();
    const turn = this.reader.turns.take(this, isAlone);
    if (turn !== undefined) await turn;
    if (isAlone) await this.history.note({ attempts: number, last: 'cut off alone' });
    if (!this.message.isLetGo) await this.tryAs(new Attempt(this.parts, this.message, number));
  }

  private async tryAs(attempt: Attempt): Promise<void> {
    this.attempt = attempt;
    const ending = await attempt.run(this.type);
    this.attempt = undefined;
    const settling = this.settle(attempt, ending);
    attempt.end();
    return settling;
  }

  private settle(attempt: Attempt, ending: Ending): Promise<void> | void {
    if (this.message.isLetGo) return;
    if (ending === 'handled') return this.history.close();
    if (ending === 'not started') return this.giveBack({}, 0);
    if (ending === 'unhandled') return this.afterNobodyTook(attempt);
    return this.afterFailure(attempt, ending);
  }

  private afterNobodyTook(attempt: Attempt): Promise<void> | void {
    // An application that shuts down may have removed its handlers already.
    if (this.parts.link.isClosing()) return this.giveBack({}, 0);
    const fix =
      'Listen before you bridge. A subscription to Message, a bridge or a stream does not count.';
    if (this.parts.settings.unhandled === 'fail') {
      const error = new MessengerError('NOT_HANDLED', `No handler took ${this.label}. ${fix}`);
      return this.afterFailure(attempt, attempt.failWith(error));
    }
    const text = `No handler took ${this.label}, and it was acknowledged. To keep such messages, set unhandled: 'fail'. ${fix}`;
    this.reader.warnOnce(new MessengerError('NOT_HANDLED', text), this.label);
    return this.history.close();
  }

  private afterFailure(attempt: Attempt, failure: Failure): Promise<void> {
    const isByShutdown =
      this.parts.link.isClosing() && partsOf(failure.cause).some(mayBeByShutdown);
    const delay = growing(this.parts.settings.retryDelay, attempt.number);
    const isFinal = !isByShutdown && this.isLast(attempt, failure, delay);
    attempt.end({ error: failure.cause, isFinal });
    if (isByShutdown) return this.giveBack(this.interrupted(attempt), 0);
    if (isFinal) return this.bury(failure.error, attempt.number);
    return this.giveBack({ attempts: attempt.number, last: brief(failure.error) }, delay);
  }

  private isLast(attempt: Attempt, failure: Failure, delay: number): boolean {
    return (
      !attempt.mayRetry(failure) ||
      attempt.number >= this.parts.settings.maxAttempts ||
      this.expiresWithin(delay)
    );
  }

  /** It counts, so that a handler can tell that it may have run, but it is never the last. */
  private interrupted({ number }: Attempt): Partial<Past> {
    return { attempts: Math.min(number, this.parts.settings.maxAttempts - 1), last: 'none' };
  }

  private async giveBack(changes: Partial<Past>, delay: number): Promise<void> {
    await this.history.note(changes);
    this.comeAgain(delay);
  }

  private comeAgain(delay: number): void {
    try {
      this.message.comeAgain(delay);
    } catch (error) {
      this.parts.fail('Acknowledging', error);
    }
  }

  private async bury(error: Failure['error'], attempts: number): Promise<void> {
    const { client, connection, host, settings } = this.parts;
    const { message } = this;
    try {
      await keepAsLetter(client, settings, message, {
        type: this.type ?? '',
        attempts: Math.min(attempts, settings.maxAttempts),
        error,
        maxPayload: maxPayloadOf(connection),
      });
    } catch (failure) {
      this.parts.fail('Keeping a dead letter', failure);
      // So that the letter which is made later has the real error.
      return this.giveBack({ attempts, last: brief(error) }, this.delayAfterError());
    }
    const text = `The message ${message.id} on ${message.subject} is now a dead letter of ${settings.consumer}, which deadLetters lists. Its error: ${error.message}`;
    host.fail(new MessengerError('DEAD_LETTER', text));
    await this.history.close();
  }

  private delayAfterError(): number {
    return growing(PAUSE_AFTER_ERROR, this.message.count, LONGEST_PAUSE);
  }

  /** The stream would drop it without a word, so it has to become a letter before that. */
  private expiresWithin(delay: number): boolean {
    const { maxAge } = this.parts.stream;
    const age = Date.now() - this.message.storedAt / 1e6;
    return maxAge - age - delay < Math.min(maxAge / 10, EXPIRY_MARGIN);
  }
}

function mayBeByShutdown(error: unknown): boolean {
  return isFailureToStore(error) || (error as MessengerError | undefined)?.code === 'DISPOSED';
}

function growing(first: number, times: number, longest = LONGEST_DELAY): number {
  return withJitter(Math.min(first * 2 ** Math.min(times - 1, 32), longest));
}

/** Up to a quarter more, so that what failed together does not return together. */
function withJitter(delay: number): number {
  return delay * (1 + Math.random() / 4);
}
