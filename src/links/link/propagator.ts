// How trace context crosses a link. `/otel` imports only these types, so neither needs the other.
import type { Extension } from '../../core/extension.js';
import type { Envelope } from './transport.js';

/** W3C trace context, under the names of its headers. */
export type TraceHeaders = Pick<Envelope, 'traceparent' | 'tracestate'>;

/** How a message came. */
export interface Crossing {
  /** Unchecked. */
  readonly headers: { readonly [Name in keyof TraceHeaders]-?: unknown };
  /** Whether its sender may decide which trace goes on here, and whether that is sampled. */
  readonly isTrusted: boolean;
  /** Set if it came from a stream. */
  readonly attempt: StoredAttempt | undefined;
}

/** One attempt at a stored message. It may fail though its handlers did not, or before they end. */
export interface StoredAttempt {
  readonly id: string;
  readonly number: number;
  /** The one listener is called once, even if the attempt has ended already. */
  whenEnded(listener: (failure: AttemptFailure | undefined) => void): void;
}

export interface AttemptFailure {
  readonly error: unknown;
  /** Whether the message becomes a dead letter. */
  readonly isFinal: boolean;
}

/** The extension that `instrument` adds. */
export interface PropagatingExtension extends Extension {
  readonly propagator?: Propagator;
}

/** No method throws. */
export interface Propagator {
  /** The context of the send that is running. */
  headers(): TraceHeaders | undefined;
  /** The first send of this message will be its arrival. */
  noteArrival(message: object, crossing: Crossing): void;
  /** The message, which is being sent, could not leave. */
  noteFailure(message: object, error: unknown): void;
}
