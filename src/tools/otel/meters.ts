// The conventions' metrics, by the operation that they count.
import type { Counter, Histogram, MeterProvider } from '@opentelemetry/api';
import { type OperationName, SCHEMA_URL, SCOPE } from './conventions.js';

const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];

export interface Meters extends Record<OperationName, { counter?: Counter; duration: Histogram }> {
  readonly provider: MeterProvider;
}

export function metersOf(provider: MeterProvider): Meters {
  const meter = provider.getMeter(SCOPE, undefined, { schemaUrl: SCHEMA_URL });
  const counter = (name: string, description: string): Counter =>
    meter.createCounter(name, { description, unit: '{message}' });
  const histogram = (name: string, description: string): Histogram =>
    meter.createHistogram(name, {
      description,
      unit: 's',
      advice: { explicitBucketBoundaries: BUCKETS },
    });

  const duration = histogram('messaging.client.operation.duration', 'Sends and arrivals');
  return {
    provider,
    send: { counter: counter('messaging.client.sent.messages', 'Sends and requests'), duration },
    receive: { duration },
    process: {
      counter: counter(
        'messaging.client.consumed.messages',
        'Deliveries to handlers and responders',
      ),
      duration: histogram('messaging.process.duration', 'Handlers and responders'),
    },
  };
}
