import { trace } from '@opentelemetry/api';
import type { Dispatcher, SendTrace, TracedSend } from '../../core/seam.js';
import type { Carrier, Crossing } from '../tracing/crossing.js';
import type { CarryingTracer } from '../tracing/tracers.js';
import type { Choose } from '../tracing/watchers.js';
import { activeContext, inContext } from './active.js';
import { localOrigin, remoteOrigin } from './origin.js';
import { carryThrough } from './send-scope.js';
import { noteFailureToLeave, startSendSpan } from './send-span.js';
import type { Telemetry } from './telemetry.js';
import { toHeaders } from './w3c.js';

/** One for each messenger or channel that is instrumented, however often. */
export class OtelTracer implements CarryingTracer {
  private readonly crossings = new WeakMap<object, Crossing>();

  readonly carrier: Carrier = {
    headers: () => toHeaders(trace.getSpanContext(activeContext())),
    noteArrival: (message, crossing) => void this.crossings.set(message, crossing),
    noteFailure: noteFailureToLeave,
  };

  constructor(
    private readonly choose: Choose<Telemetry>,
    private readonly dispatcher: Dispatcher,
  ) {}

  begin(send: TracedSend): SendTrace {
    const { message, info, via } = send;
    const crossing = this.crossings.get(message);
    // Context goes with the send. If the object is sent again, that is a send of this program's.
    if (crossing !== undefined) this.crossings.delete(message);
    const origin = crossing ? remoteOrigin(via, crossing) : localOrigin(via);
    const telemetry = this.choose(info);
    if (telemetry === undefined) return carryThrough(origin.parent);
    return startSendSpan(this.dispatcher, telemetry, send, origin);
  }

  carry(task: () => void): () => void {
    return inContext(activeContext(), task);
  }
}
