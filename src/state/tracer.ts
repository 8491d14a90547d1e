// What the core tells `/devtools` while a trace is on.
import type { MessageBase } from '../classes/message-types.js';
import type { Step } from '../routing/matching.js';
import type { Via } from './public-types.js';

/** Runs a handler that has taken a message, and returns what it returned. */
export type Task = () => unknown;

export interface Tracer {
  begin(message: MessageBase, via: Via): SendTrace;
  /** Makes a task that runs later remember the handler that queued it. */
  carry(task: () => void): () => void;
}

/** The record of one send. */
export interface SendTrace {
  /** Runs the send, middleware included. */
  run<T>(work: () => T): T;
  /** Notes that a handler took the message. The result is to be run in place of the task. */
  watch(step: Step, task: Task): Task;
  /** Notes that this handler's `STOP` kept the message from the rest. */
  noteStop(step: Step): void;
  /** Notes that this handler's task will not be run after all. */
  noteDropped(step: Step): void;
  /** Notes an error on its way to `onError` or the sender. */
  noteError(error: unknown): void;
}
