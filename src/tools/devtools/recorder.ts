import {
  activeSubscriber,
  type Dispatcher,
  isResponder,
  schedulerOf,
  type SendTrace,
  type Step,
  type Task,
  type TracedSend,
  type Tracer,
} from '../../core/seam.js';
import { partsOf } from '../../core/several-errors.js';
import { listenerName, methodName } from '../tracing/labels.js';
import type { TraceCause, TraceEntry, TraceHandler } from './trace-entry.js';

/** What is running now. Shared by all messengers, so that causes cross between them. */
let currentCause: TraceCause | undefined;
let lastId = 0;

/** Returns the one before, which has to be put back. */
function swapCause(cause: TraceCause | undefined): TraceCause | undefined {
  const outer = currentCause;
  currentCause = cause;
  return outer;
}

/** Turns one messenger's sends into entries, for all the traces that are on it. */
export class Recorder implements Tracer {
  readonly traces = new Set<(entry: TraceEntry) => void>();

  constructor(private readonly dispatcher: Dispatcher) {}

  begin({ message, info, via }: TracedSend): SendTrace {
    const entry: TraceEntry = {
      id: ++lastId,
      message,
      name: info.label,
      via,
      cause: currentCause,
      start: performance.now(),
      duration: 0,
      handlers: [],
      errors: [],
    };
    for (const add of this.traces) add(entry);
    return new SendRecorder(entry, this.dispatcher);
  }

  carry(task: () => void): () => void {
    const cause = currentCause && { ...currentCause, queued: true };
    return () => {
      const outer = swapCause(cause);
      try {
        task();
      } finally {
        swapCause(outer);
      }
    };
  }
}

/** Fills in the entry of one send. */
class SendRecorder implements SendTrace {
  private readonly records = new Map<Step, TraceHandler>();
  constructor(
    private readonly entry: TraceEntry,
    private readonly dispatcher: Dispatcher,
  ) {}

  watchSend(task: Task): Task {
    const { entry } = this;
    return () => {
      const outer = swapCause({ id: entry.id, handler: undefined, queued: false });
      try {
        return task();
      } catch (error) {
        this.noteError(error);
        throw error;
      } finally {
        swapCause(outer);
        entry.duration = performance.now() - entry.start;
      }
    };
  }

  watchRest(task: Task): Task {
    return task;
  }

  noteEnd(errors: readonly unknown[]): void {
    for (const error of errors) this.noteError(error);
  }

  /** An error passes several places on its way out, and is recorded at the first. */
  noteError(error: unknown): void {
    const { errors, handlers } = this.entry;
    const failed = handlers.filter((handler) => handler.outcome === 'failed');
    const known = [...errors, ...failed.map((handler) => handler.error)];
    if (known.includes(error)) return;
    const parts = partsOf(error);
    if (parts.some((part) => known.includes(part))) parts.forEach((part) => this.noteError(part));
    else errors.push(error);
  }

  noteStop(step: Step): void {
    this.records.get(step)!.outcome = 'stopped';
  }

  noteDropped(step: Step): void {
    this.records.get(step)!.outcome = 'dropped';
  }

  watch(step: Step, task: Task): Task {
    const { entry } = this;
    const record: TraceHandler = {
      listener: listenerName(step.subscription.subscriber!),
      method: methodName(step.method),
      scheduled: !isResponder(step) && schedulerOf(step) !== undefined,
      outcome: 'waiting',
      duration: 0,
    };
    const cause = { id: entry.id, handler: entry.handlers.length, queued: false };
    entry.handlers.push(record);
    this.records.set(step, record);

    return () => {
      if (activeSubscriber(step) === undefined) {
        record.outcome = 'dropped';
        return undefined;
      }
      const start = performance.now();
      const end = (outcome: TraceHandler['outcome']): void => {
        record.outcome = outcome;
        record.duration = performance.now() - start;
      };
      const fail = (error: unknown): void => {
        end('failed');
        record.error = error;
      };
      const outer = swapCause(cause);
      try {
        const result = task();
        end('ran');
        if (this.mayFollow(step) && result instanceof Promise) result.then(() => end('ran'), fail);
        return result;
      } catch (error) {
        fail(error);
        throw error;
      } finally {
        swapCause(outer);
      }
    };
  }

  /** Looking at a promise that the messenger does not watch would hide its unhandled rejection. */
  private mayFollow(step: Step): boolean {
    if (this.entry.via === 'sendAsync' || this.entry.via === 'requestAsync') return true;
    return !isResponder(step) && this.dispatcher.settings.onError !== undefined;
  }
}
