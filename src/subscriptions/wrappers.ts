import type { ClassInfo } from '../classes/class-info.js';
import { Handle } from './handle.js';
import { watchSignal } from './signals.js';

/** One middleware or interceptor, and the handle on it. */
export class Wrapper<F> extends Handle {
  private stopWatchingSignal: (() => void) | undefined;

  constructor(
    private wrap: F | undefined,
    /** Undefined for all. */
    private readonly classes: readonly ClassInfo[] | undefined,
    private signal: AbortSignal | undefined,
    private readonly onEnd: () => void,
  ) {
    super();
    this.stopWatchingSignal = signal && watchSignal(signal, () => this.unsubscribe());
  }

  /** The user's function, unless it should be skipped now. */
  get activeFunction(): F | undefined {
    return this.state === 'active' && !this.signal?.aborted ? this.wrap : undefined;
  }

  covers(sent: ClassInfo): boolean {
    if (this.classes === undefined) return true;
    for (const info of this.classes) if (sent.isUnder(info)) return true;
    return false;
  }

  protected release(): void {
    this.stopWatchingSignal?.();
    this.stopWatchingSignal = undefined;
    this.wrap = undefined;
    this.signal = undefined;
    this.onEnd();
  }
}

/** Functions that run around a delivery, oldest first. */
export class WrapperList<F> {
  /** Replaced and never changed, so that a send keeps those that it began with. */
  all: readonly Wrapper<F>[] = [];

  add(wrap: F, classes?: readonly ClassInfo[], signal?: AbortSignal): Wrapper<F> {
    const wrapper = new Wrapper(wrap, classes, signal, this.dropEnded);
    this.all = [...this.all, wrapper];
    if (signal?.aborted) wrapper.unsubscribe();
    return wrapper;
  }

  /** For `/testing`, which has to see what the others drop. */
  addOutermost(wrap: F): void {
    this.all = [new Wrapper(wrap, undefined, undefined, this.dropEnded), ...this.all];
  }

  /** A loop, so that a send of any other class still allocates nothing. */
  covers(sent: ClassInfo): boolean {
    for (const wrapper of this.all) if (wrapper.covers(sent)) return true;
    return false;
  }

  around(sent: ClassInfo): readonly Wrapper<F>[] {
    return this.all.length === 0 ? this.all : this.all.filter((wrapper) => wrapper.covers(sent));
  }

  private readonly dropEnded = (): void => {
    this.all = this.all.filter((wrapper) => wrapper.state !== 'closed');
  };
}
