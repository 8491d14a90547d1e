// Where a send comes from: from this program, or over a bridge.
import {
  type Attributes,
  type Context,
  createTraceState,
  isSpanContextValid,
  type Link,
  ROOT_CONTEXT,
  type SpanContext,
  trace,
} from '@opentelemetry/api';
import type { Via } from '../../core/index.js';
import type { Crossing, StoredAttempt, TraceHeaders } from '../../links/link/propagator.js';
import { activeContext } from './context.js';
import { ATTEMPT, MESSAGE_ID, VIA } from './conventions.js';

export interface Origin {
  readonly operation: 'send' | 'receive';
  readonly parent: Context;
  /** To the send on the other side, if that is known. */
  readonly links: Link[];
  readonly attributes: Attributes;
  readonly attempt: StoredAttempt | undefined;
}

export function localOrigin(via: Via): Origin {
  const attributes = { [VIA]: via };
  return { operation: 'send', parent: activeContext(), links: [], attributes, attempt: undefined };
}

/** Never under the active context, which is that of whoever opened the connection. */
export function remoteOrigin(via: Via, crossing: Crossing): Origin {
  const { isTrusted, attempt } = crossing;
  const sender = senderOf(crossing);
  const ofAttempt = attempt && { [MESSAGE_ID]: attempt.id, [ATTEMPT]: attempt.number };
  return {
    operation: 'receive',
    parent: sender && isTrusted ? trace.setSpanContext(ROOT_CONTEXT, sender) : ROOT_CONTEXT,
    links: sender ? [{ context: sender }] : [],
    attributes: { [VIA]: via, ...ofAttempt },
    attempt,
  };
}

// W3C trace context. It is read and written here, so that it crosses whichever propagator is registered.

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
function senderOf({ headers, isTrusted }: Crossing): SpanContext | undefined {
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
