// A link's part in a trace. It does nothing unless the messenger is instrumented.
import type { Message } from '../../core/index.js';
import type { StoredAttempt } from '../../tools/tracing/crossing.js';
import { carrierOf } from '../../tools/tracing/tracers.js';
import type { LinkParts } from './link-parts.js';
import type { Frame } from './transport.js';

/** A served client is not told the vendors' state. */
export function withTraceContext({ dispatcher, stranger }: LinkParts, frame: Frame): Frame {
  const headers = carrierOf(dispatcher)?.headers();
  if (headers === undefined) return frame;
  return stranger ? { ...frame, traceparent: headers.traceparent } : { ...frame, ...headers };
}

export function continueTrace(
  { dispatcher, stranger }: LinkParts,
  message: Message,
  frame: Frame,
  attempt?: StoredAttempt,
): void {
  carrierOf(dispatcher)?.noteArrival(message, {
    headers: { traceparent: frame.traceparent, tracestate: frame.tracestate },
    isTrusted: stranger?.isTraceTrusted ?? true,
    attempt,
  });
}

export function failTrace({ dispatcher }: LinkParts, message: Message, error: unknown): void {
  carrierOf(dispatcher)?.noteFailure(message, error);
}
