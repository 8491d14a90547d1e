import type { Attributes, MeterProvider, TracerProvider } from '@opentelemetry/api';
import { FUNCTION, isFunction, isObject, type Rule, type Rules, TYPES } from '../../core/checks.js';
import type { Message, MessageFamilies } from '../../core/index.js';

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

/** @internal */
export const RULES: Rules = {
  types: TYPES,
  attributes: FUNCTION,
  tracerProvider: providerWith('getTracer', 'TracerProvider'),
  meterProvider: providerWith('getMeter', 'MeterProvider'),
};
