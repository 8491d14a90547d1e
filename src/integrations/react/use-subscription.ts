import { useEffect, useInsertionEffect, useLayoutEffect, useMemo, useRef } from 'react';
import type { Stop } from '../listening.js';

// React 18 warns of a layout effect on a server, where neither kind runs.
const useEarlyEffect = typeof window === 'undefined' ? useEffect : useLayoutEffect;

/** The value of the last render that was committed. One that React threw away does not count. */
export function useCommitted<T>(value: T): { readonly current: T } {
  const committed = useRef(value);
  useInsertionEffect(() => {
    committed.current = value;
  });
  return committed;
}

/**
 * Keeps one subscription open while the component is mounted, and starts again when an input
 * changes. Their number may change too.
 */
export function useSubscription(start: () => Stop, inputs: readonly unknown[]): void {
  const key = useStableList(inputs);
  const slot = useMemo((): { stop?: Stop | undefined } => ({}), [key]);
  const open = (): void => {
    slot.stop ??= start();
  };
  const close = (): void => {
    slot.stop?.();
    slot.stop = undefined;
  };
  // It opens before any `useEffect`, so that a child can send as it mounts. That effect does not
  // close it, because Suspense undoes layout effects while it shows a fallback.
  useEarlyEffect(open, [slot]);
  // Insertion effects end first, so that old and new are never open together.
  useInsertionEffect(() => close, [slot]);
  // StrictMode and a hidden Activity undo only this one.
  useEffect(() => {
    open();
    return close;
  }, [slot]);
}

function useStableList(items: readonly unknown[]): readonly unknown[] {
  const committed = useRef(items);
  const old = committed.current;
  const isSame = old.length === items.length && old.every((item, i) => Object.is(item, items[i]));
  const stable = isSame ? old : items;
  useInsertionEffect(() => {
    committed.current = stable;
  });
  return stable;
}
