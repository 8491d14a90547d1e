// It drops a byte order mark, and refuses bytes that are no UTF-8 instead of mending them.
const decoder = new TextDecoder('utf-8', { fatal: true });
const encoder = new TextEncoder();

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export function encodeJson(value: unknown): Uint8Array {
  return encoder.encode(JSON.stringify(value) ?? '');
}

/** No bytes at all stand for undefined. */
export function decodeJson(bytes: Uint8Array): unknown {
  if (bytes.length === 0) return undefined;
  const text = decoder.decode(bytes);
  const value: unknown = JSON.parse(text);
  if (/\d{16}/.test(text)) text.match(STRING_OR_NUMBER)!.forEach(checkExact);
  return value;
}

/** Other languages write 64-bit ids, which `JSON.parse` would quietly round. */
function checkExact(token: string): void {
  if (!/^-?\d{16,}$/.test(token)) return;
  const number = Number(token);
  if (String(number) === token || (Number.isFinite(number) && BigInt(number) === BigInt(token)))
    return;
  throw new Error(`The number ${token.slice(0, 40)} would be rounded, so send it as text.`);
}
