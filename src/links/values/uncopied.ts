// The values that a port passes on without copying their content: transferred, shared, or a Blob.
import { describeValue, isObject, tagOf, tryOr } from '../../core/checks.js';
import { MessengerError } from '../../core/index.js';

/** What one frame transfers. */
export type TransferList = ReadonlySet<unknown>;

/** The buffer behind a view, and otherwise the value itself. */
export function memoryOf(value: object): object {
  return ArrayBuffer.isView(value) ? value.buffer : value;
}

export function isShared(memory: object): boolean {
  return tagOf(memory) === '[object SharedArrayBuffer]';
}

export function isBlob(tag: string): boolean {
  return tag === '[object Blob]' || tag === '[object File]';
}

/** Whether it was transferred before. `ArrayBuffer.detached` is newer than Node 20. */
export function isDetached(memory: object): boolean {
  if (tagOf(memory) !== '[object ArrayBuffer]' || (memory as ArrayBuffer).byteLength > 0)
    return false;
  return tryOr(undefined, () => new Uint8Array(memory as ArrayBuffer)) === undefined;
}

/** Checks what a `transfer` option gave. */
export function readTransferList(given: unknown, label: string): TransferList | undefined {
  if (given === undefined) return undefined;
  if (!Array.isArray(given)) throw badTransfer(given, label, 'Return an array');
  for (const item of given) {
    if (ArrayBuffer.isView(item)) throw badTransfer(item, label, 'List its buffer');
    if (!isObject(item) || isShared(item)) throw badTransfer(item, label, 'Leave it out');
  }
  return given.length > 0 ? new Set(given) : undefined;
}

export function badTransfer(value: unknown, label: string, fix: string): MessengerError {
  const text = `For ${label}, the transport was told to transfer ${describeValue(value)}. ${fix}.`;
  return new MessengerError('CANNOT_CROSS', text);
}
