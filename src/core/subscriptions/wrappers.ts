import { type ClassInfo, isInAny } from '../classes/class-info.js';
import { watchSignal } from './signals.js';
import { BaseSubscription } from './subscription.js';

/** One middleware or interceptor, and the handle on it. */
export class Wrapper<F> extends BaseSubscription {
  constructor(
    private wrap: F | undefined,
    /** Undefined for all. */
    private readonly classes: readonly ClassInfo[] | undefined,
    private signal: AbortSignal | undefined,
    private readonly list: WrapperList<F>,
  ) {
    super();
    this.stopWatching = signal && watchSignal(signal, () => this.unsubscribe());
  }

  /** The user's function, unless a message of this class should skip it now. */
  functionFor(sent: ClassInfo): F | undefined {
    const isActive = this.state === 'active' && !this.signal?.aborted;
    return isActive && this.covers(sent) ? this.wrap : undefined;
  }

  covers(sent: ClassInfo): boolean {
    return this.classes === undefined || isInAny(sent, this.classes);
  }

  protected release(): void {
    this.wrap = undefined;
    this.signal = undefined;
    this.list.all = this.list.all.filter((each) => each !== this);
  }
}

/** Functions that run around a delivery, oldest first. */
export class WrapperList<F> {
  /** Replaced and never changed, so that a send keeps those that it began with. */
  all: readonly Wrapper<F>[] = [];

  /** A loop, so that a send of any other class still allocates nothing. */
  covers(sent: ClassInfo): boolean {
    for (const wrapper of this.all) if (wrapper.covers(sent)) return true;
    return false;
  }

  add(wrap: F, classes?: readonly ClassInfo[], signal?: AbortSignal): Wrapper<F> {
    const wrapper = new Wrapper(wrap, classes, signal, this);
    this.all = [...this.all, wrapper];
    if (signal?.aborted) wrapper.unsubscribe();
    return wrapper;
  }
}
