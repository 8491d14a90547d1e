// The build without string evaluation, so that a content security policy sees no attempt.
import { Encoder } from 'cbor-x/index-no-eval';
import { tagOf } from '../bridge/fields.js';
import type { Envelope } from '../bridge/transport.js';
import { fail, isObject, MessengerError } from '../errors.js';
import { checkCbor, MAX_BIGINT_BYTES } from './cbor-guard.js';

const cbor = new Encoder({
  useRecords: false,
  mapsAsObjects: true,
  variableMapSize: true,
  tagUint8Array: true,
  // Keeps -0, and keeps whole numbers from coming back as bigints.
  alwaysUseFloat: true,
});

export function encode(envelope: Envelope & { from: string }, maxBytes: number): Uint8Array {
  checkValue(envelope.fields, envelope.type);
  const bytes = cbor.encode(envelope);
  checkSize(bytes, maxBytes, envelope.type);
  return bytes;
}

export function decode(
  bytes: Uint8Array,
  maxBytes: number,
  subject: string,
): Record<string, unknown> {
  checkSize(bytes, maxBytes, `The message on ${subject}`);
  let cause: unknown;
  try {
    checkCbor(bytes);
    const envelope: unknown = cbor.decode(bytes);
    if (isObject(envelope) && 'boo' in envelope) return envelope;
  } catch (error) {
    if (error instanceof MessengerError) throw error;
    cause = error;
  }
  const text = `The message on ${subject} is not an envelope. Keep other traffic off this prefix.`;
  throw Object.assign(new MessengerError('MALFORMED', text), { cause });
}

function checkSize({ length }: Uint8Array, maxBytes: number, what: string): void {
  if (length > maxBytes) {
    fail(
      'TOO_LARGE',
      `${what} takes ${length} bytes, more than ${maxBytes}. Send less, or raise "maxBytes".`,
    );
  }
}

/** Refuses the few values that a port would carry but this encoding would change. */
function checkValue(value: unknown, type: string): void {
  if (typeof value === 'string' && /^\uFEFF|\p{Surrogate}/u.test(value)) {
    fail(
      'CANNOT_CROSS',
      `${type} holds text with a leading byte order mark or half a surrogate pair, which UTF-8 would change. Mend it, or send bytes.`,
    );
  }
  if (typeof value === 'bigint' && (value < 0 ? ~value : value) >> BigInt(MAX_BIGINT_BYTES * 8)) {
    fail(
      'TOO_LARGE',
      `${type} holds a bigint of more than ${MAX_BIGINT_BYTES} bytes. Send it as bytes.`,
    );
  }
  // Dates travel as seconds, which lose a millisecond a hundred thousand years from now.
  if (value instanceof Date && Math.abs(Math.round((+value / 1000) * 1000) - +value) > 0) {
    fail('CANNOT_CROSS', `${type} holds a Date too distant to arrive exactly. Send its number.`);
  }
  if (!isObject(value) || ArrayBuffer.isView(value)) return;
  if (Symbol.iterator in value) {
    for (const each of value as Iterable<unknown>) checkValue(each, type);
  } else if (tagOf(value) === 'Object') {
    for (const key in value) {
      checkValue(key, type);
      checkValue(value[key as never], type);
    }
  }
}
