import { describeValue, hasOwn, isFunction, isThenable, wrongValue } from '../../core/checks.js';
import { MessengerError, withCause } from '../../core/errors.js';
import type { ClassInfo } from '../../core/extension.js';
import { isRecord } from '../values/walker.js';
import type { Arrival } from './frame-reader.js';

const LIMIT = 10_000;

/** The parts of Standard Schema, version 1, that a bridge uses. */
interface StandardSchema {
  readonly '~standard': { validate(value: unknown): Result | PromiseLike<Result> };
}

interface Result {
  readonly value?: unknown;
  readonly issues?: readonly { message: string; path?: readonly unknown[] }[];
}

/** Checks arrivals against their schemas, and keeps their order when a schema is asynchronous. */
export class Inbox {
  /** Settles when nothing waits any more. */
  idle: Promise<void> = Promise.resolve();
  waiting = 0;

  /** `onWait` may refuse by throwing. Its result is called when the wait is over. */
  constructor(private readonly onWait: () => (() => void) | undefined) {}

  /** Throws a synchronous failure, and gives a later one to `refuse`. The callbacks must not throw. */
  add(
    arrival: Arrival,
    deliver: (checked: Arrival) => void,
    refuse: (error: unknown) => void,
  ): void {
    if (this.waiting > 0) return this.wait(() => applySchema(arrival), deliver, refuse);
    const checked = applySchema(arrival);
    if (!isThenable(checked)) return deliver(checked);
    const checking = Promise.resolve(checked);
    // No unhandled rejection: `wait` adds its handler later, or never if the queue is full.
    checking.catch(() => {});
    this.wait(() => checking, deliver, refuse);
  }

  /** For a step that has no schema, but must stay in order with the messages. */
  addStep(step: () => void): void {
    if (this.waiting === 0) step();
    else this.wait(() => {}, step, step);
  }

  private wait<T>(
    check: () => T | PromiseLike<T>,
    deliver: (checked: T) => void,
    refuse: (error: unknown) => void,
  ): void {
    if (this.waiting >= LIMIT) {
      throw new MessengerError(
        'QUEUE_FULL',
        `${LIMIT} messages wait behind an asynchronous schema, so one was dropped. Make the schema faster.`,
      );
    }
    const release = this.onWait();
    this.waiting++;
    this.idle = this.idle
      .then(check)
      .then(deliver, refuse)
      .then(() => {
        this.waiting--;
        release?.();
      });
  }
}

const schemaOf = (info: ClassInfo): StandardSchema | undefined =>
  (info.type as { schema?: StandardSchema }).schema;

export function checkSchema(info: ClassInfo): void {
  const schema = schemaOf(info);
  if (schema !== undefined && !isFunction(schema?.['~standard']?.validate)) {
    throw wrongValue('BAD_OPTION', `a Standard Schema as ${info.label}.schema`, schema);
  }
}

/** The arrival with the fields that its class's schema gives. */
export function applySchema(arrival: Arrival): Arrival | PromiseLike<Arrival> {
  const result = schemaOf(arrival.info)?.['~standard'].validate(arrival.fields);
  if (!result) return arrival;
  return isThenable(result)
    ? result.then((late) => accept(arrival, late))
    : accept(arrival, result);
}

function accept({ info, fields }: Arrival, { value, issues }: Result): Arrival {
  if (issues) {
    const keyOf = (part: unknown): string => String((part as { key?: unknown })?.['key'] ?? part);
    const texts = issues
      .slice(0, 3)
      .map(({ path, message }) => `${path?.map(keyOf).join('.') || 'fields'}: ${message}`);
    const text = `${info.label} arrived but failed its schema (${texts.join('; ')}). Check its sender.`;
    throw withCause(new MessengerError('SCHEMA_FAILED', text), issues);
  }
  if (!isRecord(value) || Object.keys(value!).some((key) => key in info.type.prototype)) {
    throw new MessengerError(
      'SCHEMA_FAILED',
      `The schema of ${info.label} gave ${describeValue(value)}. It must give just the message's fields.`,
    );
  }
  // An ancestor's schema would strip the fields that only the subclass has.
  const unknownToIt = hasOwn(info.type, 'schema') ? {} : fields;
  return { info, fields: { ...unknownToIt, ...(value as object) } };
}
