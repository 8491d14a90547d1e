import type { Message, Via } from '../../core/index.js';

/** One send. It is filled in as its handlers run, scheduled and asynchronous ones too. */
export interface TraceEntry {
  /** Rises with each send, across all messengers. */
  readonly id: number;
  readonly message: Message;
  /** The name of the message's class. */
  readonly name: string;
  readonly via: Via;
  readonly cause: TraceCause | undefined;
  /** When it began, by `performance.now()`. */
  readonly start: number;
  /** Milliseconds, nested sends included. If the caller waits, until it returned its promise. */
  duration: number;
  /** The handlers that took it, in order. */
  readonly handlers: TraceHandler[];
  /** Errors that no handler of its own threw: a filter's, middleware's, `MAX_DEPTH`. */
  readonly errors: unknown[];
}

/** The send in whose course another was made or queued. An id, so that old entries can go. */
export interface TraceCause {
  readonly id: number;
  /** An index into that entry's `handlers`. Undefined if middleware or the messenger sent it. */
  readonly handler: number | undefined;
  /** Whether it waited in a `MessageQueue`. */
  readonly queued: boolean;
}

/** One handler's part in a send. It holds names only, so that a trace keeps no listener alive. */
export interface TraceHandler {
  /** The listener's class. For a function, its owner's class, or else its own name. */
  readonly listener: string;
  readonly method: string | undefined;
  readonly scheduled: boolean;
  /** `stopped`: its `STOP` counted. `dropped`: its subscription ended or paused while it waited. */
  outcome: 'waiting' | 'ran' | 'stopped' | 'failed' | 'dropped';
  /** Milliseconds. A returned promise counts where the messenger watches it. */
  duration: number;
  error?: unknown;
}
