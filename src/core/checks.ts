// Checking the arguments and options that users pass, and saying what is wrong with them.
import { MessengerError, type MessengerErrorCode } from './errors.js';

export function isFunction(value: unknown): value is (...args: unknown[]) => unknown {
  return typeof value === 'function';
}

/** Functions count as objects. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : isFunction(value);
}

/** An object literal, from this realm or another. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && isFunction((value as PromiseLike<unknown>).then);
}

/** Not any thenable: a lazy one, such as a query builder, would be started by a look at it. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return (value as Promise<unknown> | undefined)?.[Symbol.toStringTag] === 'Promise';
}

/** Such as `[object Date]`. Unlike `instanceof`, it holds across realms. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value);
}

export function hasOwn(object: object, key: PropertyKey): boolean {
  return Object.prototype.hasOwnProperty.call(object, key);
}

/** For an attempt whose failure is an answer, and no error to report. */
export function tryOr<T>(fallback: T, attempt: () => T): T {
  try {
    return attempt();
  } catch {
    return fallback;
  }
}

/** Names a value in an error's text, without calling its `toString`. */
export function describeValue(value: unknown): string {
  if (isFunction(value)) return value.name || 'an anonymous function';
  if (isObject(value)) return `an instance of ${value.constructor?.name ?? 'Object'}`;
  return typeof value === 'string' ? `"${value}"` : String(value);
}

/** Anything can be thrown. */
export function textOfError(error: unknown): string {
  const text = isObject(error) ? (error as Error).message : error;
  return typeof text === 'string' ? text : describeValue(error);
}

/** The error for a value that is not what a call needs. */
export function wrongValue(
  code: MessengerErrorCode,
  expected: string,
  value: unknown,
  fix?: string,
): MessengerError {
  const problem = `Expected ${expected}, but got ${describeValue(value)}.`;
  return new MessengerError(code, fix ? `${problem} ${fix}` : problem);
}

export function checkHandler(handler: unknown): asserts handler is (...args: unknown[]) => unknown {
  if (!isFunction(handler)) throw wrongValue('BAD_ARGUMENT', 'a function as the handler', handler);
}

/** What an option must be, in words and as a test. */
export interface Rule {
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
  readonly fix?: string;
}

export type Rules = Readonly<Record<string, Rule>>;

export const FLAG: Rule = {
  expected: 'true or false',
  accepts: (value) => typeof value === 'boolean',
};

export const FUNCTION: Rule = { expected: 'a function', accepts: isFunction };

export const TYPES: Rule = { expected: 'a message class, or an array of them', accepts: isObject };

export const COUNT: Rule = {
  expected: 'a whole number above 0',
  accepts: (value) => Number.isInteger(value) && (value as number) > 0,
};

export const LIMIT: Rule = orInfinity(COUNT);

export function orInfinity(rule: Rule): Rule {
  const accepts = (value: unknown): boolean => value === Infinity || rule.accepts(value);
  return { expected: `${rule.expected}, or Infinity`, accepts };
}

export function wholeNumber(min: number, max: number, what = 'a whole number'): Rule {
  const accepts = (value: unknown): boolean =>
    Number.isInteger(value) && (value as number) >= min && (value as number) <= max;
  return { expected: `${what} from ${min} to ${max}`, accepts };
}

export function oneOf(...choices: string[]): Rule {
  const quoted = choices.map((choice) => `"${choice}"`);
  const expected = `${quoted.slice(0, -1).join(', ')} or ${quoted[quoted.length - 1]}`;
  return { expected, accepts: (value) => choices.includes(value as string) };
}

// Timers overflow above 2^31 - 1 and would fire at once.
export const TIMEOUT: Rule = {
  expected: 'milliseconds from 0 to 2147483647, or Infinity',
  accepts: (value) =>
    typeof value === 'number' && value >= 0 && (value < 2 ** 31 || value === Infinity),
};

// By shape, because jsdom and frames have an AbortSignal class of their own.
export const SIGNAL: Rule = {
  expected: 'an AbortSignal',
  accepts(value) {
    if (!isObject(value) || !('aborted' in value)) return false;
    const signal = value as AbortSignal;
    return isFunction(signal.addEventListener) && isFunction(signal.removeEventListener);
  },
};

const ANSWER_AT_ONCE =
  'A filter cannot be async, since a promise would let every message pass. Await in the handler instead.';

export const FILTER: Rule = {
  expected: 'a function',
  accepts: (value) =>
    isFunction(value) && Reflect.get(value, Symbol.toStringTag) !== 'AsyncFunction',
  fix: ANSWER_AT_ONCE,
};

/** For a filter that returns a promise though it is not declared `async`. */
export function checkVerdict(verdict: unknown): unknown {
  if (!isThenable(verdict)) return verdict;
  throw wrongValue('BAD_OPTION', 'true or false from "filter"', verdict, ANSWER_AT_ONCE);
}

/** For a call that has no options. Anything else is let pass, such as the index from `forEach`. */
export function refuseOptions(call: string, given: unknown, fix = 'Leave them out.'): void {
  if (!isPlainObject(given) || Object.keys(given).length === 0) return;
  const keys = Object.keys(given).join(', ');
  throw new MessengerError('BAD_OPTION', `${call} has no options, but got ${keys}. ${fix}`);
}

/** Checks options and copies them, so that changing the user's object later has no effect. */
export function readOptions<T extends object>(call: string, rules: Rules, given: T | undefined): T {
  const options = {} as T;
  if (given === undefined) return options;
  if (typeof given !== 'object' || given === null) {
    throw wrongValue('BAD_OPTION', `an object as the options of ${call}`, given);
  }
  for (const key in given) {
    if (!hasOwn(rules, key)) {
      const known = Object.keys(rules).join(', ');
      throw new MessengerError(
        'BAD_OPTION',
        `${call} has no option "${key}". Its options are ${known}.`,
      );
    }
    const { expected, accepts, fix } = rules[key]!;
    const value = given[key];
    if (value !== undefined && !accepts(value)) {
      throw wrongValue('BAD_OPTION', `${expected} as "${key}" of ${call}`, value, fix);
    }
    options[key] = value;
  }
  return options;
}
