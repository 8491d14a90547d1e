// Retained messages: `retain`, `latest` and `forget`, and the replay to a new subscription.
import { type ClassInfo, isInAny } from './classes/class-info.js';
import type { MessageBase } from './classes/message-types.js';
import type { Dispatcher } from './dispatcher.js';
import { compareSteps, type Step, stepsOf } from './routing/matching.js';
import { routeOf, routeOfClass } from './routing/routes.js';
import { deliverNow, sendThroughPipeline } from './send.js';
import { runNow, SendContext } from './send-context.js';
import { attemptAll } from './several-errors.js';
import type { StoredSubscription } from './subscriptions/stored-subscription.js';

export function retain(dispatcher: Dispatcher, message: MessageBase): boolean {
  const firstNewcomer = dispatcher.store.nextOrder;
  const route = routeOf(dispatcher, message);
  return sendThroughPipeline(dispatcher, route, message, 'retain', (context) => {
    if (dispatcher.isDisposed) return false;
    const { steps, mayRepeat } = routeOfClass(dispatcher, context.info);
    dispatcher.retained.keep(context.info, message);
    for (const extension of dispatcher.extensions) extension.onRetain?.(context.info, message);
    // A subscription made while middleware held the message back has missed its replay.
    const due = steps.filter(
      (step) => step.subscription.order < firstNewcomer || wantsReplay(step),
    );
    return deliverNow(context, due, mayRepeat);
  });
}

export function forget(dispatcher: Dispatcher, family: ClassInfo): boolean {
  const forgotten = dispatcher.retained.list([family]);
  for (const [info] of forgotten) dispatcher.retained.drop(info);
  attemptAll(dispatcher.extensions, (extension) => extension.onForget?.(family));
  return forgotten.length > 0;
}

/** Delivers the retained messages to the handlers of a new subscription that want them. */
export function replay(dispatcher: Dispatcher, subscription: StoredSubscription): void {
  const { retained } = dispatcher;
  const replayOne = ([info, message]: [ClassInfo, MessageBase]): void => {
    // An earlier handler may have ended the subscription, or replaced or forgotten the message.
    if (subscription.closed || !retained.has(info, message)) return;
    const steps = stepsOf(subscription, info).filter(wantsReplay).sort(compareSteps);
    replayTo(dispatcher, steps, info, message);
  };
  try {
    attemptAll(retained.list(subscription.classes), replayOne, 'in a replay of retained messages');
  } catch (error) {
    // The caller gets no handle, so nothing may stay subscribed.
    subscription.unsubscribe();
    throw error;
  }
}

/** Without middleware, which saw the message when it was retained. */
export function replayTo(
  dispatcher: Dispatcher,
  steps: readonly Step[],
  info: ClassInfo,
  message: MessageBase,
): void {
  if (steps.length === 0) return;
  const route = { info, fixedSteps: steps, mayRepeat: true };
  runNow(new SendContext(dispatcher, message, 'replay', deliverNow, route), deliverNow);
}

function wantsReplay({ subscription, method }: Step): boolean {
  return method?.replay ?? subscription.replay;
}

/** What is retained of one class and its subclasses. */
interface Family {
  /** By concrete class, oldest first. */
  readonly messages: Map<ClassInfo, MessageBase>;
  /** The last of them, which a Map cannot give at once. Undefined until it is looked for again. */
  newest: MessageBase | undefined;
}

/** The newest message of each class, kept under the class and under each of its ancestors. */
export class RetainedMessages {
  private readonly families = new Map<ClassInfo, Family>();

  keep(info: ClassInfo, message: MessageBase): void {
    for (const ancestor of info.ancestry) {
      const family = this.families.get(ancestor) ?? { messages: new Map(), newest: undefined };
      // Deleted first, so that it goes to the end.
      family.messages.delete(info);
      family.messages.set(info, message);
      family.newest = message;
      this.families.set(ancestor, family);
    }
  }

  has(info: ClassInfo, message: MessageBase): boolean {
    return this.families.get(info)?.messages.get(info) === message;
  }

  newestUnder(info: ClassInfo): MessageBase | undefined {
    const family = this.families.get(info);
    return family && (family.newest ??= Array.from(family.messages.values()).pop());
  }

  /** Oldest first: what is under any of these classes, or everything. */
  list(classes: readonly ClassInfo[] | undefined): [ClassInfo, MessageBase][] {
    if (classes?.length === 1) return Array.from(this.families.get(classes[0]!)?.messages ?? []);
    const anyFamily = this.families.keys().next().value;
    const all = anyFamily ? this.list(anyFamily.ancestry.slice(-1)) : [];
    return all.filter(([info]) => !classes || isInAny(info, classes));
  }

  /** Drops the message of this class alone, and not those of its subclasses. */
  drop(info: ClassInfo): void {
    const message = this.families.get(info)?.messages.get(info);
    if (message === undefined) return;
    for (const ancestor of info.ancestry) {
      const family = this.families.get(ancestor)!;
      family.messages.delete(info);
      if (family.newest === message) family.newest = undefined;
      if (family.messages.size === 0) this.families.delete(ancestor);
    }
  }

  clear(): void {
    this.families.clear();
  }
}
