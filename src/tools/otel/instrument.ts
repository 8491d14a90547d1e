import type { Attributes, MeterProvider, TracerProvider } from '@opentelemetry/api';
import { trace } from '@opentelemetry/api';
import {
  FUNCTION,
  isFunction,
  isObject,
  readOptions,
  type Rule,
  type Rules,
  TYPES,
} from '../../core/checks.js';
import { coreOf, readClasses } from '../../core/extension.js';
import type {
  Message,
  MessageFamilies,
  MessageOf,
  Messenger,
  Subscription,
} from '../../core/index.js';
import type { Crossing, PropagatingExtension } from '../../links/link/propagator.js';
import { Watchers } from '../watchers.js';
import { activeContext, inContext, SendScope } from './context.js';
import { localOrigin, remoteOrigin, toHeaders } from './origin.js';
import { noteFailureToLeave, startSendSpan } from './send-span.js';
import { Telemetry } from './telemetry.js';

/** The options of `instrument`. */
export interface InstrumentOptions<M = Message> {
  /** The families that get spans and metrics. The others still pass their context on. Default: all. */
  types?: MessageFamilies | undefined;
  /** What to record of a message, on all its spans. Without it, no field is recorded. */
  attributes?: ((message: M) => Attributes | undefined) | undefined;
  /** Default: the global one. */
  tracerProvider?: TracerProvider | undefined;
  /** Default: the global one. */
  meterProvider?: MeterProvider | undefined;
}

function providerWith(method: string, name: string): Rule {
  return {
    expected: `an OpenTelemetry ${name}`,
    accepts: (value) => isObject(value) && isFunction(Reflect.get(value, method)),
  };
}

const RULES: Rules = {
  types: TYPES,
  attributes: FUNCTION,
  tracerProvider: providerWith('getTracer', 'TracerProvider'),
  meterProvider: providerWith('getMeter', 'MeterProvider'),
};

/** The messages that a link has made, until their first send. */
const crossings = new WeakMap<object, Crossing>();

const hooks: PropagatingExtension = {
  aroundQueued: (task) => inContext(activeContext(), task),
  propagator: {
    headers: () => toHeaders(trace.getSpanContext(activeContext())),
    noteArrival: (message, crossing) => void crossings.set(message, crossing),
    noteFailure: noteFailureToLeave,
  },
};

const instruments = new Watchers<Telemetry>((telemetry, send, core) => {
  const { message, via } = send;
  const crossing = crossings.get(message);
  // Context goes with the send. If the object is sent again, that is a send of this program's.
  if (crossing !== undefined) crossings.delete(message);
  const origin = crossing ? remoteOrigin(via, crossing) : localOrigin(via);
  return telemetry ? startSendSpan(core, telemetry, send, origin) : new SendScope(origin.parent);
}, hooks);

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
  const { warnings } = coreOf(messenger);
  const { types, ...options } = readOptions('instrument', RULES, given);
  const families = types && readClasses(types);
  return instruments.add(messenger, families, new Telemetry(options, warnings));
}
