// Encodes and decodes CBOR, and refuses the values that CBOR would change.
// The build without string evaluation, so that a content security policy sees no attempt.
import { Encoder } from 'cbor-x/index-no-eval';
import { MessengerError, type MessengerErrorCode } from '../../../core/index.js';
import { describePath, type Path } from '../../values/walker.js';
import { checkCbor, MAX_BIGINT_BYTES } from './cbor-guard.js';

const cbor = new Encoder({
  useRecords: false,
  mapsAsObjects: true,
  variableMapSize: true,
  // Where there is no Buffer, a tag here would also go inside every other typed array.
  tagUint8Array: false,
  // Keeps -0, and keeps whole numbers from coming back as bigints.
  alwaysUseFloat: true,
});

/** Whether the bytes begin as an array, which no JSON does. */
export function isCborArray(bytes: Uint8Array): boolean {
  return bytes[0]! >> 5 === 4;
}

export function encodeCbor(items: readonly unknown[]): Uint8Array {
  return cbor.encode(items);
}

export function decodeCbor(bytes: Uint8Array): unknown[] {
  checkCbor(bytes);
  return cbor.decode(bytes);
}

/** Refuses the few values that a port would carry but this encoding would change. */
export function checkValue(value: unknown, type: string, path: Path = []): void {
  if (typeof value === 'string') {
    checkText(value, type, path);
  } else if (typeof value === 'bigint') {
    if ((value < 0 ? ~value : value) >> BigInt(MAX_BIGINT_BYTES * 8)) {
      const problem = `a bigint of more than ${MAX_BIGINT_BYTES} bytes. Send it as bytes`;
      throw refusal('TOO_LARGE', type, path, problem);
    }
  } else if (typeof value !== 'object' || ArrayBuffer.isView(value)) {
    return;
  } else if (value instanceof Date) {
    // Dates travel as seconds, which lose a millisecond a hundred thousand years from now.
    const time = value.getTime();
    if (Math.abs(Math.round((time / 1000) * 1000) - time) > 0) {
      const problem = 'a Date too distant to arrive exactly. Send its number';
      throw refusal('CANNOT_CROSS', type, path, problem);
    }
  } else if (Array.isArray(value) || value instanceof Map || value instanceof Set) {
    let index = 0;
    for (const each of value) {
      path.push(index++);
      checkValue(each, type, path);
      path.pop();
    }
  } else {
    for (const key in value) {
      path.push(key);
      checkText(key, type, path);
      checkValue(value[key as never], type, path);
      path.pop();
    }
  }
}

function checkText(text: string, type: string, path: Path): void {
  // For a short text, which nearly all are, a loop is quicker than the pattern.
  let ordinary = text.length < 32;
  for (let i = 0; ordinary && i < text.length; i++) ordinary = text.charCodeAt(i) < 0xd800;
  if (!ordinary && /^\uFEFF|\p{Surrogate}/u.test(text)) {
    const problem =
      'text with a leading byte order mark or half a surrogate pair, which UTF-8 would change. Mend it, or send bytes';
    throw refusal('CANNOT_CROSS', type, path, problem);
  }
}

function refusal(code: MessengerErrorCode, type: string, path: Path, problem: string): Error {
  return new MessengerError(code, `At ${describePath(path)}, ${type} holds ${problem}.`);
}
