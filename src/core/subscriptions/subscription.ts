/// <reference lib="esnext.disposable" preserve="true" />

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
