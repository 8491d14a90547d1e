import type { MessengerError } from '../errors/messenger-error.js';
import { COUNT, FUNCTION, readOptions, type Rules } from '../errors/options.js';
import type { Scheduler } from '../listeners/options.js';
import type { ErrorHandler, MessengerOptions } from './public-types.js';

const RULES: Rules = { onError: FUNCTION, onWarning: FUNCTION, maxDepth: COUNT };

/** A messenger's options. A channel has those of its parent. */
export class Settings {
  parent: Settings | undefined = undefined;
  /** Set by `/testing`: takes the place of every scheduler. */
  holdTask: Scheduler | undefined = undefined;
  private own: MessengerOptions;

  constructor(options: MessengerOptions | undefined) {
    this.own = readOptions('Messenger', RULES, options);
  }

  get onError(): ErrorHandler | undefined {
    return this.own.onError ?? this.parent?.onError;
  }

  get onWarning(): (warning: MessengerError) => void {
    return this.own.onWarning ?? this.parent?.onWarning ?? console.warn;
  }

  get maxDepth(): number {
    return this.own.maxDepth ?? this.parent?.maxDepth ?? 200;
  }

  /** The scheduler to use where a subscription names this one. */
  schedulerFor(named: Scheduler): Scheduler {
    return this.holdTask ?? this.parent?.schedulerFor(named) ?? named;
  }
}
