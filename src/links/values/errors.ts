// Errors that have crossed: in a field, or from a responder.
import { describeValue, isObject, tagOf } from '../../core/checks.js';
import { MessengerError, type MessengerErrorCode } from '../../core/index.js';
import { type Fields, isRecord } from './walker.js';

const BUILT_IN = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
const NOT_ENUMERABLE = ['name', 'message', 'stack', 'cause', 'errors'];
const MAX_CHARACTERS = 4000;
const MAX_CAUSES = 16;

/** Only built-in classes and ours are made again. Any other arrives as an Error with its name. */
export function errorFrom(parts: Fields): Error {
  const { name, message, stack, code } = parts;
  if (typeof name !== 'string' || typeof message !== 'string') {
    throw new MessengerError(
      'MALFORMED',
      'An error arrived without a name or a message. Check its sender.',
    );
  }
  const error =
    name === 'MessengerError'
      ? new MessengerError(code as MessengerErrorCode, message)
      : new (BUILT_IN.find((type) => type.name === name) ?? Error)(message);
  // A trace of the code that unpacked it would only mislead.
  const all: Fields = {
    ...parts,
    stack: typeof stack === 'string' ? stack : `${name}: ${message}`,
  };
  for (const key in all) {
    if (key in Object.prototype || (key === 'name' && error.name === name)) continue;
    const enumerable = !NOT_ENUMERABLE.includes(key);
    Object.defineProperty(error, key, {
      value: all[key],
      enumerable,
      writable: true,
      configurable: true,
    });
  }
  return error;
}

/**
 * The summary of a responder's error, with its cause, and its own fields if all of them can cross.
 * One that holds live objects, as an HTTP client's does, often has that client's credentials too.
 */
export function detailsOf(
  thrown: unknown,
  withStack: boolean,
  canCross: (parts: Fields) => boolean,
  depth = 0,
): Fields {
  const summary = summaryOf(thrown, withStack);
  if (!isError(thrown) && !isRecord(thrown)) return summary;
  const { cause, errors } = thrown as Fields;
  const all: Fields = { ...thrown, ...(errors !== undefined && { errors }) };
  for (const key of ['stack', 'cause']) delete all[key];
  const parts = canCross({ ...all, ...summary }) ? { ...all, ...summary } : summary;
  if (cause === undefined || depth === MAX_CAUSES) return parts;
  const withCause = {
    ...parts,
    cause: isError(cause) ? errorFrom(detailsOf(cause, withStack, canCross, depth + 1)) : cause,
  };
  return canCross(withCause) ? withCause : parts;
}

function isError(value: unknown): value is Error {
  return ['[object Error]', '[object DOMException]'].includes(tagOf(value));
}

/** The parts of an error that are safe to send to any side. */
export function summaryOf(thrown: unknown, withStack: boolean): Fields {
  const { name, message, code, stack } = (isObject(thrown) ? thrown : {}) as Fields;
  const text = (value: unknown): string | undefined =>
    typeof value === 'string' ? wellFormed(value.slice(0, MAX_CHARACTERS)) : undefined;
  const summary: Fields = {
    name: text(name) ?? 'Error',
    message: text(message) ?? text(thrown) ?? text(`The responder threw ${describeValue(thrown)}.`),
  };
  if (typeof code === 'string' || Number.isFinite(code)) summary['code'] = text(code) ?? code;
  if (withStack && typeof stack === 'string') summary['stack'] = text(stack);
  return summary;
}

/** So that every encoding can carry it, even where it was cut inside a surrogate pair. */
function wellFormed(text: string): string {
  return text.replace(/^\uFEFF|[\uD800-\uDFFF]/gu, '\uFFFD');
}
