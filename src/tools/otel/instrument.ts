// docs/tracing.md has the spans, and what crosses.
import { readOptions } from '../../core/checks.js';
import type { MessageFamilies, MessageOf, Messenger, Subscription } from '../../core/index.js';
import { dispatcherOf, readClasses } from '../../core/seam.js';
import { Watchers } from '../tracing/watchers.js';
import { type InstrumentOptions, RULES } from './options.js';
import { OtelTracer } from './otel-tracer.js';
import { Telemetry } from './telemetry.js';

const instruments = new Watchers<Telemetry>(
  (choose, dispatcher) => new OtelTracer(choose, dispatcher),
);

/**
 * Gives a messenger and its channels OpenTelemetry's spans and metrics, and carries each trace across
 * awaits, queues and bridges.
 *
 * @example
 * instrument(hermes, { types: OrderMessage, attributes: ({ id }) => ({ 'order.id': id }) });
 */
export function instrument<T extends MessageFamilies>(
  messenger: Messenger,
  options: InstrumentOptions<MessageOf<T>> & { types: T },
): Subscription;
/** The same, for every class. */
export function instrument(messenger: Messenger, options?: InstrumentOptions): Subscription;
export function instrument(messenger: Messenger, given?: InstrumentOptions): Subscription {
  const dispatcher = dispatcherOf(messenger);
  const { types, ...options } = readOptions('instrument', RULES, given);
  const families = types && readClasses(types);
  return instruments.add(dispatcher, families, new Telemetry(options, dispatcher.warnings));
}
