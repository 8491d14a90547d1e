// What each hook subscribes. A source remembers what `once` has used up.
import { isFunction, isPlainObject } from '../../core/checks.js';
import type { Stop } from '../../core/extension.js';
import {
  hermes,
  type ListenOptions,
  type Message,
  type MessageFamilies,
  type MessageFamily,
  type Messenger,
  type OnOptions,
} from '../../core/index.js';
import {
  ADAPT,
  type Key,
  ListenerMethods,
  methodsOf,
  replaceListener,
  type StoredSubscription,
  subscriptionsOf,
} from '../../core/routing/view.js';
import { isListener } from '../../extras/is-listener.js';
import { LatestReader } from '../latest.js';
import { isShared, join, leave } from '../shared-listening.js';
import type { Source } from './use-subscription.js';

export function functionSource(
  messenger: Messenger,
  types: MessageFamilies,
  handler: (message: Message) => unknown,
  options: OnOptions,
): Source {
  let isSpent = false;
  return {
    replays: options.replay === true,
    start() {
      if (isSpent) return () => {};
      const subscription = messenger.on(types, handler, options);
      return () => {
        isSpent = options.once === true && subscription.closed;
        subscription.unsubscribe();
      };
    },
  };
}

/**
 * What makes two renders' listeners the same. An object of nothing but functions has no state of its
 * own, and is new at each render if it is written inline, so there only the names count.
 */
export function identityOf(listener: object): unknown[] {
  if (!isPlainObject(listener) || !Object.values(listener).every(isFunction)) return [listener];
  const { all } = methodsOf(listener);
  return all.some((method) => method.classes) ? [listener] : all.map((method) => method.key);
}

export class ListenerSource implements Source {
  readonly replays: boolean;
  private readonly spent = new Set<Key>();
  private subscription: StoredSubscription | undefined = undefined;

  constructor(
    private readonly messenger: Messenger,
    private listener: object,
    private readonly options: ListenOptions,
  ) {
    this.replays =
      options.replay === true || (isListener(listener) && methodsOf(listener).usesReplay);
  }

  start(): Stop {
    this.subscription = join(this.messenger, this.listener, {
      ...this.options,
      [ADAPT]: this.withoutSpent,
    });
    return () => {
      const subscription = this.subscription!;
      subscription.subscriber?.spent?.forEach((key) => this.spent.add(key));
      leave(subscription);
      this.subscription = undefined;
    };
  }

  /** Goes on with an object of the same identity, and replays nothing. */
  moveTo(listener: object): void {
    if (listener === this.listener) return;
    this.listener = listener;
    const { messenger, subscription } = this;
    if (subscription === undefined) return;
    const isInUse = subscriptionsOf(messenger, listener).length > 0;
    if (!isInUse && !isShared(subscription) && !subscription.closed)
      return replaceListener(messenger, subscription, listener);
    this.subscription = join(messenger, listener, { ...this.options, replay: false });
    leave(subscription);
  }

  private readonly withoutSpent = (methods: ListenerMethods): ListenerMethods => {
    if (this.spent.size === 0) return methods;
    const left = methods.all.filter(({ once, key }) => !(once && this.spent.has(key)));
    return new ListenerMethods(left, methods.hasForeignDecorators);
  };
}

/** The newest message of one class, in the form that `useSyncExternalStore` wants. */
export class LatestStore implements Source {
  readonly replays = false;
  readonly read: () => Message | undefined;
  private readonly reader: LatestReader;
  private onChange: (() => void) | undefined = undefined;

  constructor(
    private readonly messenger: Messenger,
    private readonly type: MessageFamily,
  ) {
    this.reader = new LatestReader(messenger, type);
    this.read = this.reader.read;
  }

  /** A server's `hermes` is shared by all requests, and the browser's has other messages. */
  readonly readOnServer = (): Message | undefined =>
    this.messenger === hermes ? undefined : this.messenger.latest(this.type);

  readonly subscribe = (onChange: () => void): Stop => {
    this.onChange = onChange;
    return () => (this.onChange = undefined);
  };

  start(): Stop {
    return this.reader.follow(() => this.onChange?.());
  }
}
