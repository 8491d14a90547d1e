import type { Message } from './message.js';
import type { Pass } from './turns.js';

/** A way of sending. */
export type Via = 'send' | 'sendAsync' | 'retain' | 'replay' | 'request' | 'requestAll';

/** What the core tells `/devtools` while a trace is on. */
export interface Tracer {
  /** Wraps one whole send, middleware included. */
  wrap(message: Message, via: Via, work: (watch: Pass['watch']) => unknown): unknown;
  /** Makes a task that runs later remember the handler that queued it. */
  carry(task: () => void): () => void;
  /** Hears of an error on its way to `onError` or the sender. */
  hear(error: unknown): void;
}
