// Reads the outline of untrusted CBOR before the decoder does. The decoder knows many more tags
// than we send, and some of them share state between messages or take quadratic time.
import { MAX_NESTING } from '../bridge/fields.js';
import { fail } from '../errors.js';

export const MAX_BIGINT_BYTES = 1024;

const [BYTES, TEXT, ARRAY, MAP, TAG, SIMPLE] = [2, 3, 4, 5, 6, 7];
const TYPED_ARRAY_TAGS = [64, 68, 69, 70, 71, 72, 77, 78, 79, 85, 86];

/** The tags that we send, and the major types that each may be followed by. */
const TAGS = new Map<number, number[]>([
  [1, [0, 1, SIMPLE]], // Date
  [2, [BYTES]], // bigint
  [3, [BYTES]], // negative bigint
  [258, [ARRAY]], // Set
  [259, [MAP]], // Map
  ...TYPED_ARRAY_TAGS.map((tag): [number, number[]] => [tag, [BYTES]]),
]);

export function checkCbor(bytes: Uint8Array): void {
  let at = 0;
  const readItem = (depth: number, tag?: number, isKey?: boolean): void => {
    if (at >= bytes.length) throw new Error('The data ends early.');
    const [major, info] = [bytes[at]! >> 5, bytes[at++]! & 31];
    if (info > 27) throw new Error('A length is not given.');
    if (tag && !TAGS.get(tag)!.includes(major))
      throw new Error(`Tag ${tag} has the wrong content.`);
    let size = info < 24 ? info : 0;
    for (let left = info < 24 ? 0 : 1 << (info - 24); left; left--)
      size = size * 256 + (bytes[at++] ?? 0);

    if (major === BYTES || major === TEXT) {
      if ((tag === 2 || tag === 3) && size > MAX_BIGINT_BYTES)
        throw new Error('A bigint is too long.');
      // The decoder would quietly rename it.
      if (
        isKey &&
        size === 9 &&
        String.fromCharCode(...bytes.subarray(at, at + 9)) === '__proto__'
      ) {
        throw new Error('A key is __proto__.');
      }
      at += size;
    } else if (major === TAG) {
      if (!TAGS.has(size)) throw new Error(`Tag ${size} is not allowed.`);
      readItem(depth, size);
    } else if (major === ARRAY || major === MAP) {
      if (depth > MAX_NESTING) {
        fail(
          'TOO_DEEP',
          `A message arrived that is nested more than ${MAX_NESTING} deep. Check its sender.`,
        );
      }
      for (let left = major === MAP ? size * 2 : size; left; left--) {
        readItem(depth + 1, undefined, major === MAP && !tag && left % 2 === 0);
      }
    } else if (major === SIMPLE && (info < 20 || info === 24)) {
      throw new Error('A simple value is not allowed.');
    }
  };
  readItem(0);
  if (at !== bytes.length) throw new Error('The data has the wrong length.');
}
