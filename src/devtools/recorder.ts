import { STOP } from '../delivery.js';
import type { Hub } from '../hub.js';
import { kindOfMessage, labelOf } from '../kinds.js';
import type { Message } from '../message.js';
import type { Step } from '../steps.js';
import type { Tracer, Via } from '../tracer.js';
import { liveHold, type Pass, schedulerOf, type Task } from '../turns.js';
import { listenerName, methodName } from './labels.js';
import type { TraceCause, TraceEntry, TraceHandler } from './trace-entry.js';

/** What is running now. Shared by all messengers, so that causes cross between them. */
let current: TraceCause | undefined;
let ids = 0;

function within<T>(cause: TraceCause | undefined, work: () => T): T {
  const outer = current;
  current = cause;
  try {
    return work();
  } finally {
    current = outer;
  }
}

/** Turns one messenger's sends into entries, for all the traces that are on it. */
export class Recorder implements Tracer {
  readonly traces = new Set<(entry: TraceEntry) => void>();
  /** The innermost send whose synchronous part is in progress. */
  private open: TraceEntry | undefined;
  /** The handler that failed last. Its error is on its own record, and is reported next. */
  private noted: WeakRef<TraceHandler> | undefined;

  constructor(private readonly hub: Hub) {}

  wrap(message: Message, via: Via, work: (watch: Pass['watch']) => unknown): unknown {
    const entry: TraceEntry = {
      id: ++ids,
      message,
      name: labelOf(kindOfMessage(message)),
      via,
      cause: current,
      start: performance.now(),
      duration: 0,
      handlers: [],
      errors: [],
    };
    for (const add of this.traces) add(entry);
    const outer = this.open;
    this.open = entry;
    try {
      const cause = { id: entry.id, handler: undefined, queued: false };
      return within(cause, () => work((step, task) => this.watch(entry, step, task)));
    } catch (error) {
      const known = [...entry.errors, ...entry.handlers.map((handler) => handler.error)];
      const parts =
        error instanceof AggregateError && !known.includes(error) ? error.errors : [error];
      entry.errors.push(...parts.filter((part) => !known.includes(part)));
      throw error;
    } finally {
      const { runaway } = this.hub;
      if (runaway && !outer && !entry.errors.includes(runaway)) entry.errors.push(runaway);
      entry.duration = performance.now() - entry.start;
      this.open = outer;
    }
  }

  carry(task: () => void): () => void {
    const cause = current && { ...current, queued: true };
    return () => within(cause, task);
  }

  hear(error: unknown): void {
    const noted = this.noted?.deref();
    this.noted = undefined;
    if (!noted || noted.error !== error) this.open?.errors.push(error);
  }

  private watch(entry: TraceEntry, step: Step, task: Task): Task {
    const asked = entry.via.startsWith('request');
    const record: TraceHandler = {
      listener: listenerName(step.entry.hold!),
      method: methodName(step.member),
      scheduled: !asked && !!schedulerOf(step),
      outcome: 'waiting',
      duration: 0,
    };
    const cause = { id: entry.id, handler: entry.handlers.push(record) - 1, queued: false };
    // Looking at any other promise would mark its rejection as handled.
    const watched = entry.via === 'sendAsync' || (!asked && !!this.hub.onError);

    return () => {
      if (!liveHold(step)) return void (record.outcome = 'dropped');
      const start = performance.now();
      const end = (outcome: TraceHandler['outcome']): void => {
        record.outcome = outcome;
        record.duration = performance.now() - start;
      };
      const fail = (error: unknown): void => {
        end('failed');
        record.error = error;
        this.noted = new WeakRef(record);
      };
      try {
        const result = within(cause, task);
        end(result === STOP ? 'stopped' : 'ran');
        if (watched && result instanceof Promise) result.then(() => end('ran'), fail);
        return result;
      } catch (error) {
        fail(error);
        throw error;
      }
    };
  }
}
