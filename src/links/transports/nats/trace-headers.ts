// W3C trace context in NATS headers.
import { tryOr } from '../../../core/checks.js';
import type { TraceHeaders } from '../../link/propagator.js';
import type { NatsMessage } from './client.js';

const NAMES = ['traceparent', 'tracestate'] as const;
const MAX_VALUE_LENGTH = 512;
/** For the other headers that a message may have. They all count toward a server's limit. */
const ROOM = 1024;

/** Other clients write the names in other letter cases. What cannot be read is no reason to refuse a message. */
export function readTraceHeaders(message: Pick<NatsMessage, 'headers'>): Record<string, string> {
  const found: Record<string, string> = {};
  // The client parses them at this first access, and throws at a name that it does not allow.
  const headers = tryOr(undefined, () => message.headers);
  for (const key of headers?.keys() ?? []) {
    const name = NAMES.find((each) => each === key.toLowerCase());
    const value = name && headers!.values(key).join();
    if (value && value.length <= MAX_VALUE_LENGTH) found[name] = value;
  }
  return found;
}

/** Undefined if the headers might take the message past the size limit. */
export function traceHeadersFor(
  { traceparent, tracestate }: TraceHeaders,
  data: Uint8Array,
  limit: number,
): Record<string, string> | undefined {
  if (traceparent === undefined) return undefined;
  if (data.length + traceparent.length + (tracestate?.length ?? 0) + ROOM > limit) return undefined;
  return tracestate === undefined ? { traceparent } : { traceparent, tracestate };
}
