// The build without string evaluation, so that a content security policy sees no attempt.
import { Encoder } from 'cbor-x/index-no-eval';
import type { Envelope } from '../../bridge/transport.js';
import { MessengerError } from '../../errors/messenger-error.js';
import { checkCbor, MAX_BIGINT_BYTES } from './cbor-guard.js';

/** An envelope less its type, which is the subject, and with the link that sent it. */
export type Payload = [version: unknown, from: unknown, fields: unknown];

const cbor = new Encoder({
  useRecords: false,
  mapsAsObjects: true,
  variableMapSize: true,
  tagUint8Array: true,
  // Keeps -0, and keeps whole numbers from coming back as bigints.
  alwaysUseFloat: true,
});

export function encode(
  { boo, type, fields }: Envelope,
  from: number,
  maxBytes: number,
): Uint8Array {
  checkValue(fields, type);
  const bytes = cbor.encode([boo, from, fields] satisfies Payload);
  checkSize(bytes, maxBytes, type);
  return bytes;
}

export function decode(bytes: Uint8Array, maxBytes: number, subject: string): Payload {
  checkSize(bytes, maxBytes, subject);
  let cause: unknown;
  try {
    checkCbor(bytes);
    const payload: unknown = cbor.decode(bytes);
    if (Array.isArray(payload)) return payload as Payload;
  } catch (error) {
    if (error instanceof MessengerError) throw error;
    cause = error;
  }
  const text = `The message on ${subject} is not an envelope. Keep other traffic off this prefix.`;
  throw Object.assign(new MessengerError('MALFORMED', text), { cause });
}

function checkSize({ length }: Uint8Array, maxBytes: number, what: string): void {
  if (length > maxBytes) {
    throw new MessengerError(
      'TOO_LARGE',
      `A message of ${what} takes ${length} bytes, more than ${maxBytes}. Send less, or raise "maxBytes".`,
    );
  }
}

/** Refuses the few values that a port would carry but this encoding would change. */
function checkValue(value: unknown, type: string): void {
  if (typeof value === 'string') {
    checkText(value, type);
  } else if (typeof value === 'bigint') {
    if ((value < 0 ? ~value : value) >> BigInt(MAX_BIGINT_BYTES * 8)) {
      throw new MessengerError(
        'TOO_LARGE',
        `${type} holds a bigint of more than ${MAX_BIGINT_BYTES} bytes. Send it as bytes.`,
      );
    }
  } else if (typeof value !== 'object' || ArrayBuffer.isView(value)) {
    return;
  } else if (value instanceof Date) {
    // Dates travel as seconds, which lose a millisecond a hundred thousand years from now.
    const time = value.getTime();
    if (Math.abs(Math.round((time / 1000) * 1000) - time) > 0) {
      throw new MessengerError(
        'CANNOT_CROSS',
        `${type} holds a Date too distant to arrive exactly. Send its number.`,
      );
    }
  } else if (Array.isArray(value) || value instanceof Map || value instanceof Set) {
    for (const each of value) checkValue(each, type);
  } else {
    for (const key in value) {
      checkText(key, type);
      checkValue(value[key as never], type);
    }
  }
}

function checkText(text: string, type: string): void {
  // For a short text, which nearly all are, a loop is quicker than the pattern.
  let ordinary = text.length < 32;
  for (let i = 0; ordinary && i < text.length; i++) ordinary = text.charCodeAt(i) < 0xd800;
  if (!ordinary && /^\uFEFF|\p{Surrogate}/u.test(text)) {
    throw new MessengerError(
      'CANNOT_CROSS',
      `${type} holds text with a leading byte order mark or half a surrogate pair, which UTF-8 would change. Mend it, or send bytes.`,
    );
  }
}
