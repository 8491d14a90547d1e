// A subscription that is open while its component is shown. It has to hear both what a child sends in
// an effect and what it sends in the clean-up, but React runs a child's effects before its parent's,
// and undoes them after. So it opens as early as React allows, and closes a moment late.
import { useEffect, useInsertionEffect, useLayoutEffect, useMemo, useReducer, useRef } from 'react';
import type { Stop } from '../../core/extension.js';
import { isSameList } from '../same-list.js';

export interface Source {
  /** Whether starting may run a handler. */
  readonly replays: boolean;
  /** It is called again when a hidden Activity is shown. */
  start(): Stop;
}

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

/** Makes a new source when an input changes. Their number may change too. */
export function useSubscription<S extends Source>(create: () => S, inputs: readonly unknown[]): S {
  const key = useStableList(inputs);
  const slot = useMemo(() => new Slot(create()), [key]);
  const [closings, noteClosing] = useReducer((count: number) => count + 1, 0);

  // A test's synchronous `act` waits for no microtask, but it does wait for a render.
  useInsertionEffect(() => slot.closeUnlessShown(), [closings]);
  // These end first, so that old and new are never open together.
  useInsertionEffect(() => {
    // A handler may not set state this early.
    if (!slot.source.replays) slot.open();
    // No other effect follows in an Activity that is hidden.
    slot.closeSoon();
    return () => slot.close();
  }, [slot]);
  // It has no clean-up, because Suspense undoes layout effects while it shows a fallback.
  useEarlyEffect(() => slot.show(), [slot]);
  // A hidden Activity undoes this one. So does StrictMode, which runs it again at once.
  useEffect(() => {
    slot.show();
    return () => {
      if (!slot.isOpen) return;
      slot.closeSoon();
      noteClosing();
    };
  }, [slot]);
  return slot.source;
}

class Slot<S extends Source> {
  private stop: Stop | undefined = undefined;
  private isShown = false;

  constructor(readonly source: S) {}

  get isOpen(): boolean {
    return this.stop !== undefined;
  }

  open(): void {
    this.stop ??= this.source.start();
  }

  show(): void {
    this.isShown = true;
    this.open();
  }

  close(): void {
    this.stop?.();
    this.stop = undefined;
  }

  /** When React has run the effects that are due, unless one of them shows it. */
  closeSoon(): void {
    this.isShown = false;
    void Promise.resolve().then(() => this.closeUnlessShown());
  }

  closeUnlessShown(): void {
    if (!this.isShown) this.close();
  }
}

function useStableList(items: readonly unknown[]): readonly unknown[] {
  const committed = useRef(items);
  const stable = isSameList(committed.current, items) ? committed.current : items;
  useInsertionEffect(() => {
    committed.current = stable;
  });
  return stable;
}
