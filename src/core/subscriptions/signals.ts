import { attemptAll } from '../several-errors.js';

type Action = () => void;

interface Watch {
  readonly actions: Set<Action>;
  readonly listener: () => void;
}

/**
 * A signal gets one listener however many things it ends: Node warns of more than ten, and takes
 * longer to add each.
 */
const watches = new WeakMap<AbortSignal, Watch>();

const suppliedReasons = new WeakMap<AbortSignal, Error>();

/** Runs the action when the signal aborts. The result stops watching, and must be called. */
export function watchSignal(signal: AbortSignal, action: Action): () => void {
  add(signal, action);
  return () => remove(signal, action);
}

/** The same, for a weak subscription: the signal's other listeners may capture its owner. */
export function watchSignalWeakly(signal: AbortSignal, action: Action): () => void {
  add(signal, action);
  const reference = new WeakRef(signal);
  return () => remove(reference.deref(), action);
}

/** React Native's signals have no `reason`. */
export function reasonOf(signal: AbortSignal): unknown {
  if (signal.reason !== undefined) return signal.reason;
  const reason = suppliedReasons.get(signal) ?? new Error('The operation was aborted.');
  suppliedReasons.set(signal, reason);
  return Object.assign(reason, { name: 'AbortError' });
}

function add(signal: AbortSignal, action: Action): void {
  let watch = watches.get(signal);
  if (watch === undefined) {
    const actions = new Set<Action>();
    watch = { actions, listener: () => attemptAll(actions, (each) => each()) };
    signal.addEventListener('abort', watch.listener);
    watches.set(signal, watch);
  }
  watch.actions.add(action);
}

function remove(signal: AbortSignal | undefined, action: Action): void {
  const watch = signal && watches.get(signal);
  if (watch === undefined) return;
  watch.actions.delete(action);
  if (watch.actions.size > 0) return;
  watches.delete(signal!);
  signal!.removeEventListener('abort', watch.listener);
}
