import { fail, isFunction, MessengerError, refuse, show } from '../errors.js';
import { type Kind, labelOf } from '../kinds.js';
import { isThenable } from '../turns.js';
import type { Arrival } from './envelope.js';
import { isRecord } from './fields.js';

/** The parts of Standard Schema, version 1, that a bridge uses. */
interface StandardSchema {
  readonly '~standard': { validate(value: unknown): Result | PromiseLike<Result> };
}

interface Result {
  readonly value?: unknown;
  readonly issues?: readonly { message: string; path?: readonly unknown[] }[];
}

const schemaOf = (kind: Kind): StandardSchema | undefined =>
  (kind.type as { schema?: StandardSchema }).schema;

export function checkSchema(kind: Kind): void {
  const schema = schemaOf(kind);
  if (schema !== undefined && !isFunction(schema?.['~standard']?.validate)) {
    refuse('BAD_OPTION', `a Standard Schema as ${labelOf(kind)}.schema`, schema);
  }
}

/** The arrival with the fields that its class's schema gives. */
export function applySchema(arrival: Arrival): Arrival | PromiseLike<Arrival> {
  const result = schemaOf(arrival.kind)?.['~standard'].validate(arrival.fields);
  if (!result) return arrival;
  return isThenable(result)
    ? result.then((late) => accept(arrival, late))
    : accept(arrival, result);
}

function accept({ kind, fields }: Arrival, { value, issues }: Result): Arrival {
  if (issues) {
    const keyOf = (part: unknown): string => String((part as { key?: unknown })?.['key'] ?? part);
    const texts = issues
      .slice(0, 3)
      .map(({ path, message }) => `${path?.map(keyOf).join('.') || 'fields'}: ${message}`);
    const text = `${labelOf(kind)} arrived but failed its schema (${texts.join('; ')}). Check its sender.`;
    throw Object.assign(new MessengerError('SCHEMA_FAILED', text), { cause: issues });
  }
  if (!isRecord(value) || Object.keys(value!).some((key) => key in kind.type.prototype)) {
    fail(
      'SCHEMA_FAILED',
      `The schema of ${labelOf(kind)} gave ${show(value)}. It must give just the message's fields.`,
    );
  }
  // An ancestor's schema would strip the fields that only the subclass has.
  const unknownToIt = Object.hasOwn(kind.type, 'schema') ? {} : fields;
  return { kind, fields: { ...unknownToIt, ...(value as object) } };
}
