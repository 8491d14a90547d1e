// All calls into the user's SDK and `attributes`. What those throw becomes a warning.
import {
  type Attributes,
  type Context,
  type Counter,
  diag,
  type Histogram,
  type MeterProvider,
  metrics,
  type Span,
  type SpanOptions,
  SpanStatusCode,
  trace,
  type Tracer,
} from '@opentelemetry/api';
import { isObject, isThenable, textOfError, wrongValue } from '../../core/checks.js';
import { MessengerError, withCause } from '../../core/errors.js';
import type { Core } from '../../core/extension.js';
import type { Message } from '../../core/index.js';
import {
  ERROR_TYPE,
  errorType,
  merge,
  type OperationName,
  SCHEMA_URL,
  SCOPE,
} from './conventions.js';
import type { InstrumentOptions } from './instrument.js';

/** What a span or a metric failed with. It is wrapped, since anything can be thrown. */
export interface Failure {
  readonly error: unknown;
}

type Culprit = '"attributes"' | 'The OpenTelemetry SDK';
const SDK = 'The OpenTelemetry SDK';

/** The recording side of one `instrument`. No method throws. */
export class Telemetry {
  private readonly tracer: Tracer;
  private meters: Meters | undefined = undefined;
  private readonly warnedOf = new Set<Culprit>();

  constructor(
    private readonly options: InstrumentOptions,
    private readonly warnings: Core['warnings'],
  ) {
    const provider = options.tracerProvider ?? trace.getTracerProvider();
    this.tracer = provider.getTracer(SCOPE, undefined, { schemaUrl: SCHEMA_URL });
  }

  attributesOf(message: Message): Attributes | undefined {
    const { attributes } = this.options;
    return attributes && this.attempt('"attributes"', () => checkAttributes(attributes(message)));
  }

  start(name: string, options: SpanOptions, parent: Context): Span | undefined {
    return this.attempt(SDK, () => this.tracer.startSpan(name, options, parent));
  }

  /** Only the span where an error was thrown gets this, with the stack. */
  recordException(span: Span | undefined, error: unknown): void {
    const isError = isObject(error) && 'message' in error;
    this.attempt(SDK, () => span?.recordException(isError ? (error as Error) : textOfError(error)));
  }

  end(span: Span | undefined, failure: Failure | undefined, more?: Attributes): void {
    if (failure !== undefined) {
      this.attempt(SDK, () => {
        span?.setAttributes(withError(more, failure));
        span?.setStatus({ code: SpanStatusCode.ERROR, message: textOfError(failure.error) });
      });
    }
    this.attempt(SDK, () => span?.end());
  }

  /** `start` is by `performance.now()`. */
  measure(
    operation: OperationName,
    attributes: Attributes,
    failure: Failure | undefined,
    start: number,
  ): void {
    this.attempt(SDK, () => {
      const { counter, duration } = this.currentMeters()[operation];
      const all = failure ? withError(attributes, failure) : attributes;
      counter?.add(1, all);
      duration.record((performance.now() - start) / 1000, all);
    });
  }

  /** Unlike a tracer, a meter that was got before its provider was registered stays deaf. */
  private currentMeters(): Meters {
    const provider = this.options.meterProvider ?? metrics.getMeterProvider();
    if (this.meters?.provider !== provider) this.meters = metersOf(provider);
    return this.meters;
  }

  private attempt<T>(culprit: Culprit, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.warn(culprit, error);
      return undefined;
    }
  }

  private warn(culprit: Culprit, error: unknown): void {
    const isFirst = !this.warnedOf.has(culprit);
    this.warnedOf.add(culprit);
    try {
      const text = `${culprit} failed, so traces lack something: ${textOfError(error)} Messages are still delivered. Mend it: later failures go only to OpenTelemetry's diag.`;
      if (isFirst) this.warnings.give(withCause(new MessengerError('TRACE_FAILED', text), error));
      else diag.error(`${culprit} failed under boo-messenger`, error);
    } catch (thrown) {
      // Thrown on, it would break the send after all.
      console.warn(thrown, error);
    }
  }
}

/** A copy, so that a getter which throws does so here. */
function checkAttributes(given: unknown): Attributes | undefined {
  if (given === undefined) return undefined;
  if (isObject(given) && !isThenable(given)) return { ...given };
  // It is refused as a whole, however it ends.
  if (isThenable(given)) given.then(undefined, () => {});
  throw wrongValue('BAD_OPTION', 'an object from "attributes"', given, 'It cannot be async.');
}

function withError(attributes: Attributes | undefined, { error }: Failure): Attributes {
  return merge(attributes, { [ERROR_TYPE]: errorType(error) });
}

// The conventions' metrics, by the operation that they count.

const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];

export interface Meters extends Record<OperationName, { counter?: Counter; duration: Histogram }> {
  readonly provider: MeterProvider;
}

function metersOf(provider: MeterProvider): Meters {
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
