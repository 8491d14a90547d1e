// The core has room for one tracer. This lets several share it.
import type { Dispatcher, SendTrace, Tracer } from '../seam.js';

const tracersOf = new WeakMap<Dispatcher, Set<Tracer>>();

/** Adding one again changes nothing. The oldest is outermost. */
export function addTracer(dispatcher: Dispatcher, tracer: Tracer): void {
  const tracers = tracersOf.get(dispatcher) ?? new Set();
  tracersOf.set(dispatcher, tracers.add(tracer));
  install(dispatcher, tracers);
  dispatcher.dropShortcuts();
}

export function removeTracer(dispatcher: Dispatcher, tracer: Tracer): void {
  const tracers = tracersOf.get(dispatcher);
  if (tracers?.delete(tracer)) install(dispatcher, tracers);
}

/** A trace that notes nothing, for those that need only a part. */
export const NO_TRACE: SendTrace = {
  run: (work) => work(),
  watch: (_, task) => task,
  noteStop() {},
  noteDropped() {},
  noteError() {},
};

export function joinTraces(outer: SendTrace | undefined, inner: SendTrace): SendTrace {
  if (outer === undefined) return inner;
  return {
    run: (work) => outer.run(() => inner.run(work)),
    watch: (step, task) => outer.watch(step, inner.watch(step, task)),
    noteStop: (step) => [outer, inner].forEach((trace) => trace.noteStop(step)),
    noteDropped: (step) => [outer, inner].forEach((trace) => trace.noteDropped(step)),
    noteError: (error) => [outer, inner].forEach((trace) => trace.noteError(error)),
  };
}

function install(dispatcher: Dispatcher, tracers: ReadonlySet<Tracer>): void {
  dispatcher.tracer = tracers.size === 0 ? undefined : Array.from(tracers).reduce(joinTracers);
}

function joinTracers(outer: Tracer, inner: Tracer): Tracer {
  return {
    begin: (message, via) => joinTraces(outer.begin(message, via), inner.begin(message, via)),
    carry: (task) => outer.carry(inner.carry(task)),
  };
}
