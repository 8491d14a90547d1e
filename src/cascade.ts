import { MessengerError, raise } from './errors.js';
import { type Kind, labelOf } from './kinds.js';
import type { Message } from './message.js';
import type { Route } from './routes.js';
import type { Tracer } from './tracer.js';
import { isThenable } from './turns.js';

/** Where an error came from. */
export interface ErrorContext {
  /** The message that was being delivered. */
  readonly message: Message;
  /** The listener, or the function given to `on`. Undefined for a `MAX_DEPTH` error. */
  readonly listener: object | undefined;
}

export type ErrorHandler = (error: unknown, context: ErrorContext) => void;

/** The sends in progress on one messenger: how deep they go, and where their errors end up. */
export class Cascade {
  /** Set from passing `maxDepth` until the outermost send ends. Nothing is delivered meanwhile. */
  runaway: MessengerError | undefined = undefined;
  /** Set by `/devtools`, which then drops the routes. */
  tracer?: Tracer | undefined;
  private depth = 0;
  /** The classes of the nested sends, to name those in a loop. */
  private readonly trail: Kind[] = [];
  private reportingRunaway = false;

  constructor(
    readonly onError: ErrorHandler | undefined,
    private readonly deepest = 200,
  ) {}

  /** Runs one send a level deeper. With `toCaller`, a runaway's error bypasses `onError`. */
  nest<T>(
    route: Route,
    message: Message,
    work: (route: Route, message: Message) => T,
    toCaller?: boolean,
  ): T | false {
    const { depth } = this;
    if (depth > 0 && this.refuses(route.kind)) return false;
    this.depth = depth + 1;
    let result: T | false = false;
    let errors: unknown[] | undefined;
    try {
      result = work(route, message);
    } catch (error) {
      errors = [error];
    }
    this.depth = depth;
    if (errors !== undefined || this.runaway !== undefined) this.surface(message, errors, toCaller);
    return result;
  }

  /** Gives a handler's error to `onError`. Returns the errors that are left for the sender. */
  report(error: unknown, message: Message, listener?: object, errors: unknown[] = []): unknown[] {
    const { onError, runaway } = this;
    // A refused request throws the runaway's error through handlers. It surfaces once, at the top.
    if (runaway && error === runaway) return errors;
    this.tracer?.hear(error);
    try {
      if (onError) onError(error, { message, listener });
      else errors.push(error);
    } catch (thrown) {
      errors.push(thrown);
    }
    return errors;
  }

  /** Sends a returned promise's rejection to `onError`. Without one it stays unhandled. */
  follow(result: unknown, message: Message, listener?: object): void {
    if (this.onError && isThenable(result)) {
      // Bound, because a closure here would make every call allocate.
      result.then(undefined, this.rejected.bind(this, message, listener));
    }
  }

  private rejected(message: Message, listener: object | undefined, error: unknown): void {
    raise(this.report(error, message, listener));
  }

  private refuses(kind: Kind): unknown {
    this.trail[this.depth - 1] = kind;
    if (this.depth >= this.deepest) this.runaway ??= runawayError(this.trail);
    return this.runaway;
  }

  private surface(message: Message, thrown: unknown[] = [], toCaller?: boolean): void {
    const { runaway } = this;
    const errors = thrown.filter((error) => !runaway || error !== runaway);
    if (runaway && !this.depth) {
      this.runaway = undefined;
      // An `onError` that starts the same loop again would otherwise be called without end.
      if (toCaller || this.reportingRunaway) {
        errors.push(runaway);
      } else {
        this.reportingRunaway = true;
        this.report(runaway, message, undefined, errors);
        this.reportingRunaway = false;
      }
    }
    raise(errors);
  }
}

function runawayError(trail: readonly Kind[]): MessengerError {
  const repeated = trail.filter((kind, index) => trail.indexOf(kind) < index);
  const loop = [...new Set(repeated.length ? repeated : trail)].map(labelOf);
  return new MessengerError(
    'MAX_DEPTH',
    `Sends were nested more than ${trail.length} deep, through ${loop.join(', ')}. Break the loop, post one of them to a MessageQueue, or raise maxDepth.`,
  );
}
