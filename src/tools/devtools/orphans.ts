import { hasOwn } from '../../core/checks.js';
import { type ClassInfo, readClass, readClasses, type Subscriber } from '../../core/extension.js';
import {
  type MessageClass,
  type MessageFamilies,
  type Messenger,
  UnhandledMessage,
} from '../../core/index.js';
import { handledBy, stepsOf, subscribersOf } from '../../core/routing/view.js';
import { meantFor } from '../../extras/spelling.js';

/** An `onMsg` method that no message can reach, or that a copied `messageName` gives several classes. */
export interface Orphan {
  readonly listener: object;
  readonly method: string;
  /** The method name of the class that was probably meant. */
  readonly suggestion?: string;
  /** Set if the method does run, but for all these classes, since they have one `messageName`. */
  readonly sharedBy?: readonly MessageClass[];
}

/**
 * The `onMsg` methods that none of these classes, or their ancestors, can reach.
 *
 * @example
 * expect(findOrphans(messenger, messages)).toEqual([]);
 */
export function findOrphans(messenger: Messenger, types: MessageFamilies): Orphan[] {
  const subscribers = subscribersOf(messenger);
  const listed = [...readClasses(types), readClass(UnhandledMessage)];
  const withAncestors = Array.from(new Set(listed.flatMap((info) => info.ancestry)));
  const byListener = new Map<object, Subscriber[]>();
  for (const subscriber of subscribers) {
    if (subscriber.subscription.methods === undefined) continue;
    byListener.set(subscriber.target, [...(byListener.get(subscriber.target) ?? []), subscriber]);
  }

  return Array.from(byListener).flatMap(([listener, own]) =>
    namedMethodsOf(own, listed, withAncestors).flatMap(({ key, name, classes }): Orphan | [] => {
      const orphan = { listener, method: key };
      const sharedBy = Array.from(classes, (info) => info.type);
      if (sharedBy.length > 0) return isCopiedName(sharedBy) ? { ...orphan, sharedBy } : [];
      const meant = meantFor(name, withAncestors, (info) => String(info.type.name))?.name;
      return meant && meant !== name ? { ...orphan, suggestion: `onMsg${meant}` } : orphan;
    }),
  );
}

interface NamedMethod {
  readonly key: string;
  readonly name: string;
  /** Those of that name by which a message reaches it. */
  readonly classes: Set<ClassInfo>;
}

/** The `onMsg` methods of one listener. */
function namedMethodsOf(
  subscribers: readonly Subscriber[],
  listed: readonly ClassInfo[],
  withAncestors: readonly ClassInfo[],
): NamedMethod[] {
  const subscriptions = subscribers.map(({ subscription }) => subscription);
  const methods = new Map<unknown, NamedMethod>();
  for (const { key, name } of subscriptions.flatMap((each) => each.methods!.all)) {
    if (name !== undefined) methods.set(key, { key: String(key), name, classes: new Set() });
  }
  for (const subscription of subscriptions) {
    // An ancestor stands for subclasses that have no method of their own, which `exact` leaves out.
    for (const info of subscription.exact ? listed : withAncestors) {
      for (const { method } of stepsOf(subscription, info))
        methods.get(method!.key)?.classes.add(handledBy(method!, info)!);
    }
  }
  return Array.from(methods.values());
}

/** Classes of one name in different modules may be meant to share a method. A copy has another name. */
function isCopiedName(types: readonly MessageClass[]): boolean {
  const names = new Set(types.map((type) => type.name));
  return names.size > 1 && types.some((type) => hasOwn(type, 'messageName'));
}
