/// <reference lib="esnext.disposable" preserve="true" />
import { ensureSymbol } from '../runtime.js';

/** The handle on one subscription. Once it is closed, its methods do nothing. */
export interface Subscription {
  /** Whether it has ended, for whatever reason. */
  readonly closed: boolean;
  /** Whether it is open but missing its messages for now. */
  readonly paused: boolean;
  /** Ends it for good. */
  unsubscribe(): void;
  /** Makes it miss messages until `resume`. They are not kept for later. */
  pause(): void;
  /** Undoes `pause`. It keeps its place in the order. */
  resume(): void;
  /** Ends it at the end of a `using` block. */
  [Symbol.dispose](): void;
}

ensureSymbol('dispose');

export type State = 'active' | 'paused' | 'closed';

/** What every `Subscription` of a messenger does: pause, resume, and end once. */
export abstract class BaseSubscription implements Subscription {
  state: State = 'active';
  protected stopWatching: (() => void) | undefined = undefined;

  get closed(): boolean {
    return this.state === 'closed';
  }

  get paused(): boolean {
    return this.state === 'paused';
  }

  pause(): void {
    if (this.state === 'active') this.changeState('paused');
  }

  resume(): void {
    if (this.state === 'paused') this.changeState('active');
  }

  unsubscribe(): void {
    if (this.state === 'closed') return;
    this.changeState('closed');
    this.stopWatching?.();
    this.stopWatching = undefined;
    this.release();
  }

  [Symbol.dispose](): void {
    this.unsubscribe();
  }

  /** Vue leaves an object with a tag of its own out of its deep proxies. */
  get [Symbol.toStringTag](): string {
    return 'Subscription';
  }

  protected changeState(state: State): void {
    this.state = state;
  }

  /** Lets go of all that the subscription holds. It runs once. */
  protected abstract release(): void;
}
