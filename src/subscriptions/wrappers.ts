import { Handle } from './handle.js';

/** One piece of middleware, and the handle on it. */
export class Wrapper<F> extends Handle {
  constructor(
    private wrap: F | undefined,
    private readonly onEnd: () => void,
  ) {
    super();
  }

  /** The user's function, unless it should be skipped now. */
  get activeFunction(): F | undefined {
    return this.state === 'active' ? this.wrap : undefined;
  }

  protected release(): void {
    this.wrap = undefined;
    this.onEnd();
  }
}

/** Functions that run around a delivery, oldest first. */
export class WrapperList<F> {
  /** Replaced and never changed, so that a send keeps those that it began with. */
  all: readonly Wrapper<F>[] = [];

  add(wrap: F): Wrapper<F> {
    const wrapper: Wrapper<F> = new Wrapper(wrap, this.dropEnded);
    this.all = [...this.all, wrapper];
    return wrapper;
  }

  private readonly dropEnded = (): void => {
    this.all = this.all.filter((wrapper) => wrapper.state !== 'closed');
  };
}
