import { end, type Entry } from './entry.js';

/**
 * A signal gets one listener however many entries it ends: Node warns of more than ten, and takes
 * longer to add each.
 */
const bySignal = new WeakMap<AbortSignal, Set<Entry>>();

function abort(this: AbortSignal): void {
  bySignal.get(this)!.forEach(end);
}

export function joinSignal(entry: Entry, signal: AbortSignal): void {
  entry.aborter = new WeakRef(signal);
  bySignal.set(signal, (bySignal.get(signal) ?? new Set<Entry>()).add(entry));
  signal.addEventListener('abort', abort);
  if (signal.aborted) end(entry);
}

export function leaveSignal(entry: Entry): void {
  const signal = entry.aborter?.deref();
  const entries = bySignal.get(signal!);
  if (entries?.delete(entry) && !entries.size) signal!.removeEventListener('abort', abort);
}
