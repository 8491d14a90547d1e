import { readClass, readClasses, type Subscriber } from '../../core/extension.js';
import { type MessageFamilies, type Messenger, UnhandledMessage } from '../../core/index.js';
import { stepsOf, subscribersOf } from '../../core/routing/view.js';
import { meantFor } from '../../extras/spelling.js';

/** An `onMsg` method that no message can reach. */
export interface Orphan {
  readonly listener: object;
  readonly method: string;
  /** The method name of the class that was probably meant. */
  readonly suggestion?: string;
}

/**
 * The `onMsg` methods that none of these classes, or their ancestors, can reach.
 *
 * @example
 * expect(findOrphans(messenger, Object.values(messages))).toEqual([]);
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

  return Array.from(byListener).flatMap(([listener, own]) => {
    const methods = own.flatMap(({ subscription }) => subscription.methods!.all);
    const unreached = new Map(methods.map(({ key, name }) => [key, name]));
    for (const { subscription } of own) {
      // An ancestor stands for subclasses that have no method of their own, which `exact` leaves out.
      for (const info of subscription.exact ? listed : withAncestors) {
        for (const step of stepsOf(subscription, info)) unreached.delete(step.method!.key);
      }
    }
    return Array.from(unreached).flatMap(([key, name]): Orphan | [] => {
      if (name === undefined) return [];
      const meant = meantFor(name, withAncestors, (info) => String(info.type.name))?.name;
      const orphan = { listener, method: String(key) };
      return meant && meant !== name ? { ...orphan, suggestion: `onMsg${meant}` } : orphan;
    });
  });
}
