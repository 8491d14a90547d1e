// The core has room for one tracer. This lets several share it.
import type { Dispatcher, SendTrace, Tracer } from '../../core/seam.js';
import type { Carrier } from './crossing.js';

export interface CarryingTracer extends Tracer {
  /** Set by one whose traces cross bridges. */
  readonly carrier?: Carrier | undefined;
}

const tracersOf = new WeakMap<Dispatcher, Set<Tracer>>();

export function carrierOf({ tracer }: Dispatcher): Carrier | undefined {
  return (tracer as CarryingTracer | undefined)?.carrier;
}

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
  watchSend: (task) => task,
  watchRest: (task) => task,
  watch: (_, task) => task,
  noteStop() {},
  noteDropped() {},
  noteError() {},
  noteEnd() {},
};

/** The inner one sees a handler's own result, before the outer can replace it. */
export function joinTraces(outer: SendTrace, inner: SendTrace = NO_TRACE): SendTrace {
  if (inner === NO_TRACE) return outer;
  if (outer === NO_TRACE) return inner;
  return {
    watchSend: (task) => outer.watchSend(inner.watchSend(task)),
    watchRest: (task) => outer.watchRest(inner.watchRest(task)),
    watch: (step, task) => outer.watch(step, inner.watch(step, task)),
    noteStop: (step) => [outer, inner].forEach((trace) => trace.noteStop(step)),
    noteDropped: (step) => [outer, inner].forEach((trace) => trace.noteDropped(step)),
    noteError: (error) => [outer, inner].forEach((trace) => trace.noteError(error)),
    noteEnd: (errors) => [outer, inner].forEach((trace) => trace.noteEnd(errors)),
  };
}

function install(dispatcher: Dispatcher, tracers: ReadonlySet<Tracer>): void {
  dispatcher.tracer = tracers.size === 0 ? undefined : Array.from(tracers).reduce(joinTracers);
}

function joinTracers(outer: CarryingTracer, inner: CarryingTracer): CarryingTracer {
  return {
    carrier: outer.carrier ?? inner.carrier,
    begin: (send) => joinTraces(outer.begin(send), inner.begin(send)),
    carry: (task) => outer.carry(inner.carry(task)),
  };
}
