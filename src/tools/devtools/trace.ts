import { COUNT, readOptions } from '../../core/checks.js';
import type { Messenger, Subscription } from '../../core/index.js';
import { BaseSubscription, type Dispatcher, dispatcherOf } from '../../core/seam.js';
import { addTracer, removeTracer } from '../tracing/tracers.js';
import { toMermaid } from './mermaid.js';
import { Recorder } from './recorder.js';
import { toText } from './text.js';
import type { TraceEntry } from './trace-entry.js';

/** The options of `trace`. */
export interface TraceOptions {
  /** How many sends it keeps. The oldest go first. Default 1,000. */
  limit?: number | undefined;
}

/** A record of what is sent. It can still be read after it has ended. */
export interface Trace extends Subscription {
  /** The sends, oldest first. */
  readonly entries: readonly TraceEntry[];
  /** An indented tree of sends, handlers, and the sends that they caused. */
  toText(): string;
  /** The source of a Mermaid sequence diagram. */
  toMermaid(): string;
}

/** Records what a messenger sends, who takes it and what caused it. It changes no behaviour. */
export function trace(messenger: Messenger, options?: TraceOptions): Trace {
  const dispatcher = dispatcherOf(messenger);
  const { limit = 1000 } = readOptions('trace', { limit: COUNT }, options);
  dispatcher.checkOpen();
  return new OpenTrace(dispatcher, limit);
}

const recorders = new WeakMap<Dispatcher, Recorder>();

class OpenTrace extends BaseSubscription implements Trace {
  /** Once it is full, each entry takes the place of the oldest. */
  private readonly ring: TraceEntry[] = [];
  private added = 0;
  private readonly recorder: Recorder;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly limit: number,
  ) {
    super();
    this.recorder = recorders.get(dispatcher) ?? new Recorder(dispatcher);
    recorders.set(dispatcher, this.recorder);
    this.recorder.traces.add(this.add);
    addTracer(dispatcher, this.recorder);
    dispatcher.disposers.add(this.unsubscribe);
  }

  get entries(): TraceEntry[] {
    const oldest = this.added % this.limit;
    return [...this.ring.slice(oldest), ...this.ring.slice(0, oldest)];
  }

  // Bound, so that they can be passed around.
  readonly toText = (): string => toText(this.entries);
  readonly toMermaid = (): string => toMermaid(this.entries);
  override readonly pause = (): void => super.pause();
  override readonly resume = (): void => super.resume();
  override readonly unsubscribe = (): void => super.unsubscribe();

  protected release(): void {
    this.dispatcher.disposers.delete(this.unsubscribe);
    this.recorder.traces.delete(this.add);
    if (this.recorder.traces.size === 0) removeTracer(this.dispatcher, this.recorder);
  }

  private readonly add = (entry: TraceEntry): void => {
    if (!this.paused) this.ring[this.added++ % this.limit] = entry;
  };
}
