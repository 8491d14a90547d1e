import { COUNT, readOptions } from '../../core/checks.js';
import { BaseSubscription, type Core, coreOf, onDispose } from '../../core/extension.js';
import type { Message, Messenger, Subscription, Via } from '../../core/index.js';
import { Recorder } from './recorder.js';
import { toMermaid, toText } from './trace-views.js';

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
  const core = coreOf(messenger);
  const { limit = 1000 } = readOptions('trace', { limit: COUNT }, options);
  core.checkOpen();
  const recorder = recorders.get(core) ?? new Recorder(messenger);
  recorders.set(core, recorder);
  return new OpenTrace(messenger, recorder, limit);
}

const recorders = new WeakMap<Core, Recorder>();

class OpenTrace extends BaseSubscription implements Trace {
  /** Once it is full, each entry takes the place of the oldest. */
  private readonly ring: TraceEntry[] = [];
  private added = 0;
  private readonly stops: (() => void)[];

  constructor(
    messenger: Messenger,
    recorder: Recorder,
    private readonly limit: number,
  ) {
    super();
    this.stops = [recorder.add(this.add), onDispose(messenger, this.unsubscribe)];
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
    for (const stop of this.stops) stop();
  }

  private readonly add = (entry: TraceEntry): void => {
    if (!this.paused) this.ring[this.added++ % this.limit] = entry;
  };
}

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
