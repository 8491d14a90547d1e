import {
  type ClassInfo,
  type HandlerMethod,
  isResponder,
  type Subscriber,
} from '../../core/extension.js';
import type { MessageClass, Messenger } from '../../core/index.js';
import { methodName, priorityOf, subscribersOf } from '../../core/routing/view.js';

/** One handler, listening to one class. */
export interface SubscriptionInfo {
  /** Undefined for an `onMsg` method under `listen(listener)`, which goes by name alone. */
  readonly type: MessageClass | undefined;
  /** The listener, or the function given to `on` or `respond`. */
  readonly listener: object;
  /** Undefined for a function. */
  readonly method: string | undefined;
  readonly priority: number;
  readonly paused: boolean;
  readonly responds: boolean;
  readonly exact: boolean;
  readonly once: boolean;
  readonly weak: boolean;
  readonly filtered: boolean;
  readonly scheduled: boolean;
}

/** Who listens to what, oldest subscription first. */
export function inspect(messenger: Messenger): SubscriptionInfo[] {
  return subscribersOf(messenger).flatMap((subscriber) => {
    const { classes, methods } = subscriber.subscription;
    const unspent = methods?.all.filter(({ once, key }) => !(once && subscriber.spent!.has(key)));
    return (classes ?? [undefined]).flatMap((subscribed) =>
      (unspent ?? [undefined]).flatMap((method) =>
        classesOf(subscribed, method).map((info) => rowOf(subscriber, method, info)),
      ),
    );
  });
}

/** Where both `listen` and a decorator name a class, the narrower of the two. */
function classesOf(
  subscribed: ClassInfo | undefined,
  method: HandlerMethod | undefined,
): readonly (ClassInfo | undefined)[] {
  const decorated = method?.classes;
  if (subscribed === undefined || decorated === undefined) return decorated ?? [subscribed];
  const narrower = decorated.flatMap((info) => {
    if (info.isUnder(subscribed)) return info;
    return subscribed.isUnder(info) ? subscribed : [];
  });
  return Array.from(new Set(narrower));
}

function rowOf(
  subscriber: Subscriber,
  method: HandlerMethod | undefined,
  info: ClassInfo | undefined,
): SubscriptionInfo {
  const { subscription } = subscriber;
  const responds = isResponder({ subscription, method });
  return {
    type: info?.type,
    listener: subscriber.target,
    method: methodName(method),
    priority: priorityOf({ subscription, method }),
    paused: subscription.paused,
    responds,
    exact: Boolean(subscription.exact || method?.exact),
    once: Boolean(subscriber.once || method?.once),
    weak: subscription.weak !== undefined,
    filtered: Boolean(subscriber.filter || method?.filter),
    scheduled: !responds && Boolean(subscriber.scheduler || method?.scheduler),
  };
}
