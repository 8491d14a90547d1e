import type { Subscription } from '../entry.js';
import { hubOf, type Messenger } from '../messenger.js';
import { COUNT, readOptions } from '../options.js';
import { DEPENDENTS, dropRoutes } from '../registry.js';
import { subscribe } from '../subscribing.js';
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
  const hub = hubOf(messenger);
  const { limit = 1000 } = readOptions('trace', { limit: COUNT }, options);
  const recorder = (hub.tracer as Recorder | undefined) ?? new Recorder(hub);
  const ring: TraceEntry[] = [];
  let count = 0;

  const add = (entry: TraceEntry): void => {
    if (subscription.active) ring[count++ % limit] = entry;
  };
  const install = (): void => {
    hub.tracer = recorder.traces.size ? recorder : undefined;
    dropRoutes(hub.routes);
  };
  const onClose = (): void => {
    recorder.traces.delete(add);
    install();
  };
  const subscription = subscribe(hub, [DEPENDENTS], add, { onClose });
  recorder.traces.add(add);
  install();

  const entries = (): TraceEntry[] => [
    ...ring.slice(count % limit),
    ...ring.slice(0, count % limit),
  ];
  return {
    get entries() {
      return entries();
    },
    get closed() {
      return subscription.closed;
    },
    get paused() {
      return subscription.paused;
    },
    pause: () => subscription.pause(),
    resume: () => subscription.resume(),
    unsubscribe: () => subscription.unsubscribe(),
    [Symbol.dispose]: () => subscription.unsubscribe(),
    toText: () => toText(entries()),
    toMermaid: () => toMermaid(entries()),
  };
}
