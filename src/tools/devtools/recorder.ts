import {
  type Core,
  isResponder,
  type ObservedSend,
  observeSends,
  type ObservingExtension,
  type SendObserver,
  type Step,
  type Task,
} from '../../core/extension.js';
import type { Messenger } from '../../core/index.js';
import {
  activeSubscriber,
  listenerName,
  methodName,
  schedulerOf,
} from '../../core/routing/view.js';
import { partsOf } from '../../core/several-errors.js';
import type { TraceCause, TraceEntry, TraceHandler } from './trace.js';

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
export class Recorder implements ObservingExtension {
  private readonly traces = new Set<(entry: TraceEntry) => void>();
  private stop: (() => void) | undefined = undefined;

  constructor(private readonly messenger: Messenger) {}

  /** The result removes the trace. Sends are observed only while there is one. */
  add(addEntry: (entry: TraceEntry) => void): () => void {
    if (this.traces.size === 0) this.stop = observeSends(this.messenger, this);
    this.traces.add(addEntry);
    return () => {
      this.traces.delete(addEntry);
      if (this.traces.size === 0) this.stop!();
    };
  }

  observeSend({ message, info, via }: ObservedSend, core: Core): SendObserver {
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
    return new SendRecorder(entry, core);
  }

  aroundQueued(task: () => void): () => void {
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
class SendRecorder implements SendObserver {
  private readonly records = new Map<Step, TraceHandler>();
  constructor(
    private readonly entry: TraceEntry,
    private readonly core: Core,
  ) {}

  aroundSend(task: Task): Task {
    const { entry } = this;
    return () => {
      const outer = swapCause({ id: entry.id, handler: undefined, queued: false });
      try {
        return task();
      } catch (error) {
        this.onError(error);
        throw error;
      } finally {
        swapCause(outer);
        entry.duration = performance.now() - entry.start;
      }
    };
  }

  onEnd(errors: readonly unknown[]): void {
    for (const error of errors) this.onError(error);
  }

  /** An error passes several places on its way out, and is recorded at the first. */
  onError(error: unknown): void {
    const { errors, handlers } = this.entry;
    const failed = handlers.filter((handler) => handler.outcome === 'failed');
    const known = [...errors, ...failed.map((handler) => handler.error)];
    if (known.includes(error)) return;
    const parts = partsOf(error);
    if (parts.some((part) => known.includes(part))) parts.forEach((part) => this.onError(part));
    else errors.push(error);
  }

  onStop(step: Step): void {
    this.records.get(step)!.outcome = 'stopped';
  }

  onSkip(step: Step): void {
    this.records.get(step)!.outcome = 'dropped';
  }

  aroundHandler(step: Step, task: Task): Task {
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
    return !isResponder(step) && this.core.settings.onError !== undefined;
  }
}
