// What the core tells those who watch its sends: `/devtools`, `/otel` and durable bridges.
import type { Cancellation } from './cancellation.js';
import type { ClassInfo } from './classes/class-info.js';
import type { MessageBase } from './classes/message-types.js';
import type { Step } from './routing/matching.js';
import type { Via } from './types.js';

/** Runs a part of a send, such as a handler, and returns what that returned. */
export type Task = () => unknown;

export interface Tracer {
  begin(send: TracedSend): SendTrace;
  /** Makes a task that runs later remember the handler that queued it. */
  carry(task: () => void): () => void;
}

/** What a tracer may know of a send. */
export interface TracedSend {
  readonly message: MessageBase;
  readonly info: ClassInfo;
  readonly via: Via;
  readonly interceptors: readonly unknown[];
  readonly cancellation: Cancellation | undefined;
}

/**
 * The record of one send. What a `watch` method returns is run in place of its task. Each frame that
 * it adds is on the stack once for every nested send, and 200 of those must fit.
 */
export interface SendTrace {
  /** The task is the send, middleware included. */
  watchSend(task: Task): Task;
  /** The task is a part of it that goes on after an await. */
  watchRest(task: Task): Task;
  /** Notes that a handler took the message. */
  watch(step: Step, task: Task): Task;
  /** Notes that this handler's `STOP` kept the message from the rest. */
  noteStop(step: Step): void;
  /** Notes that this handler's task will not be run after all. */
  noteDropped(step: Step): void;
  /** Notes an error on its way to `onError` or the sender. */
  noteError(error: unknown): void;
  /** Notes that the caller gets its outcome, with these errors. A part that outlasts it ends again. */
  noteEnd(errors: readonly unknown[]): void;
}
