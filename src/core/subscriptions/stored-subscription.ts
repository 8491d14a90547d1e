import type { ClassInfo } from '../classes/class-info.js';
import type { BucketKey, Key, ListenerMethods } from '../listeners/handler-method.js';
import type { OnOptions } from './options.js';
import { watchSignal, watchSignalWeakly } from './signals.js';
import type { SubscriptionStore } from './store.js';
import { BaseSubscription, type State } from './subscription.js';

/** What to subscribe, and how. */
export interface NewSubscription {
  /** The function or the listener. */
  readonly target: object;
  /** Undefined for `listen(listener)`. */
  readonly classes: readonly ClassInfo[] | undefined;
  /** Undefined for a function. */
  readonly methods?: ListenerMethods;
  /** Already checked. */
  readonly options: OnOptions;
  readonly responds?: boolean;
  /** The listener's `once` methods that have run. All its subscriptions share the set. */
  readonly spent?: Set<Key> | undefined;
  /** Runs when the subscription ends. */
  readonly onClose?: () => void;
}

/**
 * Everything of the user's that a subscription refers to. A weak subscription reaches it through a
 * `WeakRef` while the owner keeps it alive, so handlers and filters may capture that owner.
 */
export interface Subscriber
  extends
    Readonly<Pick<OnOptions, 'owner' | 'filter' | 'scheduler' | 'signal' | 'once'>>,
    Pick<NewSubscription, 'target' | 'spent'> {
  readonly subscription: StoredSubscription;
  readonly onClose: (() => void) | undefined;
  /** The same owner's other subscribers. See `Owners`. */
  older: Subscriber | undefined;
  newer: Subscriber | undefined;
}

/** One call of `on`, `respond` or `listen`. It is also the handle that the user gets. */
export class StoredSubscription extends BaseSubscription {
  /**
   * The function or listener, while it is active and is held strongly. Where it
   * is undefined, a delivery asks `activeSubscriber`.
   */
  directTarget: object | undefined = undefined;
  // What is left to check, while there is a `directTarget`.
  directFilter: Subscriber['filter'] = undefined;
  directSignal: AbortSignal | undefined = undefined;

  readonly order: number;
  classes: readonly ClassInfo[] | undefined;
  readonly methods: ListenerMethods | undefined;
  readonly priority: number;
  readonly exact: boolean;
  readonly responds: boolean;
  readonly replay: boolean;
  /** Whether it has lost some of its classes, which a send in progress may still count on. */
  isNarrowed = false;
  // Both are cleared when it ends, so that a kept handle keeps nothing of the user's alive.
  private strong: Subscriber | undefined = undefined;
  weak: WeakRef<Subscriber> | undefined = undefined;

  constructor(
    private readonly store: SubscriptionStore,
    given: NewSubscription,
  ) {
    super();
    const { target, options, spent, onClose } = given;
    const { filter, scheduler, signal, once } = options;
    this.order = store.nextOrder++;
    this.classes = given.classes;
    this.methods = given.methods;
    this.priority = options.priority ?? 0;
    this.exact = options.exact === true;
    this.responds = given.responds === true;
    this.replay = options.replay === true;

    const owner = given.methods ? target : options.owner;
    const subscriber: Subscriber = {
      subscription: this,
      target,
      owner,
      filter,
      scheduler,
      signal,
      once,
      spent,
      onClose,
      older: undefined,
      newer: undefined,
    };
    if (options.weak) this.weak = new WeakRef(subscriber);
    else this.strong = subscriber;
    const watch = options.weak ? watchSignalWeakly : watchSignal;
    this.stopWatching = signal && watch(signal, this.unsubscribe.bind(this));
    this.updateDirect();
  }

  /** Undefined once it has ended or its owner was collected. */
  get subscriber(): Subscriber | undefined {
    return this.strong ?? this.weak?.deref();
  }

  /** The function or listener, for as long as there is a subscriber. */
  get target(): object | undefined {
    return this.subscriber?.target;
  }

  /** The subscriber, unless it should miss a message now. */
  get activeSubscriber(): Subscriber | undefined {
    const { subscriber } = this;
    // Asked directly, because a listener that the signal got before ours may send a message.
    return this.state === 'active' && !subscriber?.signal?.aborted ? subscriber : undefined;
  }

  override get closed(): boolean {
    return this.state === 'closed' || this.subscriber?.signal?.aborted === true;
  }

  get bucketKeys(): readonly BucketKey[] {
    return this.classes ?? this.methods!.bucketKeys;
  }

  narrowTo(classes: readonly ClassInfo[]): void {
    this.classes = classes;
    this.isNarrowed = true;
    this.updateDirect();
  }

  protected override changeState(state: State): void {
    this.state = state;
    this.updateDirect();
    if (state === 'paused') this.store.routes.paused(this);
  }

  protected release(): void {
    const { subscriber } = this;
    this.strong = undefined;
    this.weak = undefined;
    this.store.remove(this, subscriber);
    subscriber?.onClose?.();
  }

  private updateDirect(): void {
    const direct = this.state === 'active' && !this.isNarrowed ? this.strong : undefined;
    this.directTarget = direct?.target;
    this.directFilter = direct?.filter;
    this.directSignal = direct?.signal;
  }
}
