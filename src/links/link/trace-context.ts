// A link's part in a trace. It does nothing unless the messenger is instrumented.
import type { Core } from '../../core/extension.js';
import type { Message } from '../../core/index.js';
import type { Frame } from './frames.js';
import type { LinkParts } from './link-parts.js';
import type { PropagatingExtension, Propagator, StoredAttempt } from './propagator.js';

function propagatorOf(core: Core): Propagator | undefined {
  const extensions: readonly PropagatingExtension[] = core.extensions;
  return extensions.find((each) => each.propagator)?.propagator;
}

/** An untrusted client does not get `tracestate`. */
export function withTraceContext({ core, untrustedClient }: LinkParts, frame: Frame): Frame {
  const headers = propagatorOf(core)?.headers();
  if (headers === undefined) return frame;
  return untrustedClient
    ? { ...frame, traceparent: headers.traceparent }
    : { ...frame, ...headers };
}

export function continueTrace(
  { core, untrustedClient }: LinkParts,
  message: Message,
  frame: Frame,
  attempt?: StoredAttempt,
): void {
  propagatorOf(core)?.noteArrival(message, {
    headers: { traceparent: frame.traceparent, tracestate: frame.tracestate },
    isTrusted: untrustedClient?.isTraceTrusted ?? true,
    attempt,
  });
}

export function failTrace({ core }: LinkParts, message: Message, error: unknown): void {
  propagatorOf(core)?.noteFailure(message, error);
}
