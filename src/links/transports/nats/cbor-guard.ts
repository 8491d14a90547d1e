// Reads the outline of untrusted CBOR before the decoder does. The decoder knows many more tags
// than we send, and some of them share state between messages or take quadratic time.
import { MessengerError } from '../../../core/index.js';
import { MAX_NESTING } from '../../values/walker.js';

export const MAX_BIGINT_BYTES = 1024;

const [BYTES, TEXT, ARRAY, MAP, TAG, SIMPLE] = [2, 3, 4, 5, 6, 7];
const TYPED_ARRAY_TAGS = [64, 68, 69, 70, 71, 72, 77, 78, 79, 85, 86];
const UINT8_ARRAY_TAG = 64;
const DATE_TEXT_TAG = 0;
const NO_TAG = -1;
const PROTO = new TextEncoder().encode('__proto__');

/** The tags that we send, and the major types that each may be followed by. */
const TAGS = new Map<number, number[]>([
  [1, [0, 1, SIMPLE]], // Date
  [2, [BYTES]], // bigint
  [3, [BYTES]], // negative bigint
  [258, [ARRAY]], // Set
  [259, [MAP]], // Map
  ...TYPED_ARRAY_TAGS.map((tag): [number, number[]] => [tag, [BYTES, TAG]]),
]);

export function checkCbor(bytes: Uint8Array): void {
  if (skip(bytes, 0, 0, NO_TAG, false) !== bytes.length)
    throw new Error('The data has the wrong length.');
}

/** Checks the item that starts at `at`, and returns where the next begins. */
function skip(bytes: Uint8Array, at: number, depth: number, tag: number, isKey: boolean): number {
  if (at >= bytes.length) throw new Error('The data ends early.');
  const major = bytes[at]! >> 5;
  const info = bytes[at++]! & 31;
  if (info > 27) throw new Error('A length is not given.');
  if (tag !== NO_TAG && !TAGS.get(tag)!.includes(major))
    throw new Error(`Tag ${tag} has the wrong content.`);
  const end = at + (info < 24 ? 0 : 1 << (info - 24));
  if (major === SIMPLE && (info < 20 || info === 24))
    throw new Error('A simple value is not allowed.');
  if (major === SIMPLE || major < BYTES) return end;
  let size = info < 24 ? info : 0;
  while (at < end) size = size * 256 + (bytes[at++] ?? 0);

  if (major === TAG) {
    if (size === DATE_TEXT_TAG) throw new Error('A date is under tag 0, but only tag 1 is read.');
    // A sender in a browser may write a second tag on the bytes of a typed array.
    const isSecondTag = size === UINT8_ARRAY_TAG && tag !== UINT8_ARRAY_TAG;
    if (tag !== NO_TAG && !isSecondTag) throw new Error(`Tag ${tag} has the wrong content.`);
    if (!TAGS.has(size)) throw new Error(`Tag ${size} is not allowed.`);
    return skip(bytes, at, depth, size, false);
  }
  if (major === BYTES || major === TEXT) {
    if ((tag === 2 || tag === 3) && size > MAX_BIGINT_BYTES)
      throw new Error('A bigint is too long.');
    // The decoder would quietly rename it.
    if (isKey && size === PROTO.length && isProto(bytes, at))
      throw new Error('A key is __proto__.');
    return at + size;
  }
  if (depth > MAX_NESTING) {
    throw new MessengerError(
      'TOO_DEEP',
      `A message arrived that is nested more than ${MAX_NESTING} deep. Check its sender.`,
    );
  }
  for (; size; size--) {
    if (major === MAP) at = skip(bytes, at, depth + 1, NO_TAG, tag === NO_TAG);
    at = skip(bytes, at, depth + 1, NO_TAG, false);
  }
  return at;
}

const isProto = (bytes: Uint8Array, at: number): boolean =>
  PROTO.every((byte, i) => bytes[at + i] === byte);
