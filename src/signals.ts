/** What a signal can end: a subscription, or the wait for a `sendAsync`. */
export interface Abortable {
  /** The signal. Weak, because its other listeners may capture a weak subscription's owner. */
  aborter?: WeakRef<AbortSignal>;
  unsubscribe(): void;
}

export const end = (each: Abortable): void => each.unsubscribe();

/**
 * A signal gets one listener however many things it ends: Node warns of more than ten, and takes
 * longer to add each.
 */
const bySignal = new WeakMap<AbortSignal, Set<Abortable>>();

function abort(this: AbortSignal): void {
  bySignal.get(this)!.forEach(end);
}

export function joinSignal(each: Abortable, signal: AbortSignal): void {
  each.aborter = new WeakRef(signal);
  bySignal.set(signal, (bySignal.get(signal) ?? new Set<Abortable>()).add(each));
  signal.addEventListener('abort', abort);
  if (signal.aborted) end(each);
}

export function leaveSignal(each: Abortable): void {
  const signal = each.aborter?.deref();
  const joined = bySignal.get(signal!);
  if (joined?.delete(each) && !joined.size) signal!.removeEventListener('abort', abort);
}
