import type { MessengerError } from '../errors/messenger-error.js';
import { COUNT, FUNCTION, LIMIT, readOptions, type Rules } from '../errors/options.js';
import type { Scheduler } from '../listeners/options.js';
import type { ErrorHandler, MessengerOptions } from './public-types.js';

/** Set by `/nest`, which waits at a shutdown for the promises that handlers have returned. */
type PromiseHook = (promise: PromiseLike<unknown>, message: object, listener?: object) => void;

export const MESSENGER_RULES: Rules = {
  onError: FUNCTION,
  onWarning: FUNCTION,
  maxDepth: COUNT,
  maxListeners: LIMIT,
};

/** A messenger's options. Where a channel has none of its own, it follows its parent's. */
export class Settings {
  parent: Settings | undefined = undefined;
  /** Set by `/testing`: takes the place of every scheduler. */
  holdTask: Scheduler | undefined;
  own: MessengerOptions & { onPromise?: PromiseHook };

  constructor(options: MessengerOptions | undefined) {
    this.own = readOptions('Messenger', MESSENGER_RULES, options);
  }

  /** Changes the options that are named. One that is undefined goes back to its default. */
  configure(options: MessengerOptions): void {
    this.own = { ...this.own, ...readOptions('configure', MESSENGER_RULES, options) };
  }

  get onError(): ErrorHandler | undefined {
    return this.own.onError ?? this.parent?.onError;
  }

  get onWarning(): (warning: MessengerError) => void {
    return this.own.onWarning ?? this.parent?.onWarning ?? console.warn;
  }

  get onPromise(): PromiseHook | undefined {
    return this.own.onPromise ?? this.parent?.onPromise;
  }

  /** Undefined unless the user has set it, since then it counts more (rule 9). */
  get maxDepth(): number | undefined {
    return this.own.maxDepth ?? this.parent?.maxDepth;
  }

  get maxListeners(): number {
    return this.own.maxListeners ?? this.parent?.maxListeners ?? Infinity;
  }

  /** The scheduler to use where a subscription names this one. */
  schedulerFor(named: Scheduler): Scheduler {
    return this.holdTask ?? this.parent?.schedulerFor(named) ?? named;
  }
}
