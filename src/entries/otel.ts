export { instrument } from '../tools/otel/instrument.js';
export type { InstrumentOptions } from '../tools/otel/instrument.js';
