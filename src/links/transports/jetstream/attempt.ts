// One run of a message's handlers, under the options that say when it has failed.
import { isThenable, wrongValue } from '../../../core/checks.js';
import { type Message, MessengerError } from '../../../core/index.js';
import { partsOf } from '../../../core/several-errors.js';
import type { Failure, Outcome } from '../../link/abilities.js';
import { readable } from '../../link/frames.js';
import type { AttemptFailure, StoredAttempt } from '../../link/propagator.js';
import { deliveries, DeliveryState } from './delivery.js';
import type { ReaderParts } from './reader.js';
import type { Received } from './received.js';

export class Attempt implements StoredAttempt {
  readonly startedAt = performance.now();
  private readonly delivery: DeliveryState;
  private message: Message | undefined = undefined;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  private result: { readonly failure: AttemptFailure | undefined } | undefined = undefined;
  private onEnd: ((failure: AttemptFailure | undefined) => void) | undefined = undefined;

  constructor(
    private readonly parts: ReaderParts,
    private readonly received: Received,
    readonly number: number,
  ) {
    this.delivery = new DeliveryState(received, number, parts.stream.identity);
  }

  get id(): string {
    return this.received.id;
  }

  whenEnded(listener: (failure: AttemptFailure | undefined) => void): void {
    if (this.result === undefined) this.onEnd = listener;
    else listener(this.result.failure);
  }

  /** Reports the outcome to a trace. Only the first call counts. */
  end(failure?: AttemptFailure): void {
    if (this.result !== undefined) return;
    this.result = { failure };
    this.onEnd?.(failure);
  }

  /** It never rejects. */
  run(type: string | undefined): Promise<Outcome> {
    const { handlerTimeout = Infinity } = this.parts.settings;
    const handling = this.handle(type);
    if (handlerTimeout === Infinity) return handling;
    return new Promise((resolve) => {
      this.timer = setTimeout(() => {
        const text = `The handlers of ${readable(type ?? '')} ${this.received.id} took longer than ${handlerTimeout} ms. Find what they wait for, or raise "handlerTimeout".`;
        const error = new MessengerError('TIMEOUT', text);
        resolve(this.failWith(error));
        this.abort(error);
      }, handlerTimeout);
      void handling.then(resolve).then(() => clearTimeout(this.timer));
    });
  }

  abort(reason: Error): void {
    clearTimeout(this.timer);
    this.delivery.abort(reason);
  }

  /** Reports an error that the link itself has found. */
  failWith(error: Error, isPermanent = false): Failure {
    this.parts.host.fail(error);
    return { error, cause: error, isPermanent };
  }

  /** Where `retryIf` itself fails, the message is tried again. */
  mayRetry({ cause, isPermanent }: Failure): boolean {
    const { host, settings } = this.parts;
    const { retryIf } = settings;
    const { message } = this;
    if (isPermanent || retryIf === undefined || message === undefined) return !isPermanent;
    try {
      // All handlers must succeed in one attempt, so one permanent error is enough to stop retrying.
      return partsOf(cause).every((error) => verdictOf(retryIf(error, message)));
    } catch (error) {
      host.fail(error);
      return true;
    }
  }

  private handle(type: string | undefined): Promise<Outcome> {
    const { codec, link } = this.parts;
    try {
      const { frame } = codec.decode(this.received, 'message');
      frame['type'] = type;
      return link.takeStored(frame, (made) => {
        this.message = made as Message;
        deliveries.set(made, this.delivery);
        return this;
      });
    } catch (error) {
      return Promise.resolve(this.failWith(error as Error, true));
    }
  }
}

function verdictOf(result: unknown): boolean {
  if (!isThenable(result)) return result !== false;
  // The promise is refused below, so its rejection must not be unhandled too.
  result.then(undefined, () => {});
  throw wrongValue('BAD_OPTION', 'true or false from "retryIf"', result, 'It cannot be async.');
}
