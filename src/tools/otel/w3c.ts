// W3C trace context. It is read and written here, so that it crosses whichever propagator is registered.
import { createTraceState, isSpanContextValid, type SpanContext } from '@opentelemetry/api';
import type { Crossing, TraceHeaders } from '../../links/link/propagator.js';

/** Version 00 ends after the flags. A later one may go on, and ff is none. */
const TRACEPARENT =
  /^(?:00(?=.{53}$)|(?!00|ff)[\da-f]{2})-([\da-f]{32})-([\da-f]{16})-([\da-f]{2})(?:-|$)/;
/** As long as W3C asks everybody to pass on. */
const TRACESTATE = /^[ -~]{1,512}$/;

export function toHeaders(context: SpanContext | undefined): TraceHeaders | undefined {
  if (context === undefined || !isSpanContextValid(context)) return undefined;
  const flags = (context.traceFlags & 0xff).toString(16).padStart(2, '0');
  const traceparent = `00-${context.traceId}-${context.spanId}-${flags}`.toLowerCase();
  const tracestate = context.traceState?.serialize();
  return isTracestate(tracestate) ? { traceparent, tracestate } : { traceparent };
}

/** Undefined if it is missing or malformed. */
export function senderOf({ headers, isTrusted }: Crossing): SpanContext | undefined {
  const { traceparent, tracestate } = headers;
  if (typeof traceparent !== 'string') return undefined;
  const [, traceId = '', spanId = '', flags = ''] = TRACEPARENT.exec(traceparent) ?? [];
  const context = { traceId, spanId, traceFlags: parseInt(flags, 16), isRemote: true };
  if (!isSpanContextValid(context)) return undefined;
  const hasState = isTrusted && isTracestate(tracestate);
  return hasState ? { ...context, traceState: createTraceState(tracestate) } : context;
}

function isTracestate(value: unknown): value is string {
  return typeof value === 'string' && TRACESTATE.test(value);
}
