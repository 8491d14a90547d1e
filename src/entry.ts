/// <reference lib="esnext.disposable" preserve="true" />
import type { Kind } from './kinds.js';
import type { Key, Member } from './members.js';
import type { OnOptions } from './options.js';
import type { Registry } from './registry.js';
import type { Abortable } from './signals.js';
import { ensureSymbol } from './symbols.js';

ensureSymbol('dispose');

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

/** The user's options, and those that only the library sets. */
export interface Terms extends OnOptions {
  responds?: true;
  /** Runs when the subscription ends, unless its owner was collected. */
  onClose?: () => unknown;
  /** The `once` methods that have run. All subscriptions of one listener share the list. */
  spent?: Key[];
  /** What `listen` returned, if that is another entry. */
  handle?: Entry;
}

/**
 * Everything of the user's that a subscription refers to. A weak entry reaches it only through a
 * `WeakRef` while its owner keeps it alive, so handlers and filters may capture that owner.
 */
export interface Hold extends Terms {
  readonly entry: Entry;
  /** The function or the listener. */
  readonly target: object;
  /** The other holds of the same owner. A list, because a Set would double the memory. */
  older?: Hold | undefined;
  newer?: Hold | undefined;
}

export let nextOrder = 0;

/** One subscription, as it is stored. */
export class Entry implements Subscription, Abortable {
  /** Neither paused nor closed: the one thing that a plain delivery checks. */
  active = true;
  readonly order = nextOrder++;
  /** Missing once closed, so that a closed entry keeps nothing of the user's alive. */
  link: Hold | WeakRef<Hold> | undefined = undefined;
  /** The hold's target, within easy reach, unless it is weak. */
  target: object | undefined = undefined;
  aborter?: WeakRef<AbortSignal>;
  /** `listen` to an array chains an entry for each class, so that each can be stopped alone. */
  rest?: Entry;

  constructor(
    readonly registry: Registry,
    /** The subscribed classes. Missing for `listen(listener)`. */
    readonly kinds: readonly Kind[] | undefined,
    readonly members?: readonly Member[],
  ) {}

  get hold(): Hold | undefined {
    const { link } = this;
    return link instanceof WeakRef ? link.deref() : link;
  }

  get closed(): boolean {
    return !this.link && (this.rest?.closed ?? true);
  }

  get paused(): boolean {
    return this.link ? !this.active : !!this.rest?.paused;
  }

  pause(): void {
    this.active = false;
    this.registry.file(this);
    this.rest?.pause();
  }

  resume(): void {
    this.active = !!this.link;
    this.registry.file(this);
    this.rest?.resume();
  }

  unsubscribe(): void {
    this.registry.remove(this);
    this.rest?.unsubscribe();
  }

  [Symbol.dispose](): void {
    this.unsubscribe();
  }

  /** Vue leaves an object with a tag of its own out of its deep proxies. */
  get [Symbol.toStringTag](): string {
    return 'Subscription';
  }
}
