import type { Hold } from '../entry.js';
import { builtIn, kindsOf } from '../kinds.js';
import type { MessageTypes } from '../message.js';
import { hubOf, type Messenger } from '../messenger.js';
import { stepsOf } from '../steps.js';
import { holdsOf } from './holds.js';
import { meantFor } from './spelling.js';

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
export function findOrphans(messenger: Messenger, types: MessageTypes): Orphan[] {
  const holds = holdsOf(hubOf(messenger)).filter((hold) => hold.entry.members);
  const kinds = new Set([...kindsOf(types), builtIn.unhandled!].flatMap((kind) => kind.line));
  const byListener = new Map<object, Hold[]>();
  for (const hold of holds)
    byListener.set(hold.target, [...(byListener.get(hold.target) ?? []), hold]);

  return [...byListener].flatMap(([listener, own]) => {
    const steps = own.flatMap((hold) => [...kinds].flatMap((kind) => stepsOf(hold, kind)));
    const reached = new Set(steps.map((step) => step.member!.key));
    const members = new Map(
      own.flatMap((hold) => hold.entry.members!).map((each) => [each.key, each]),
    );
    return [...members.values()].flatMap(({ key, name }): Orphan | [] => {
      if (name === undefined || reached.has(key)) return [];
      const meant = meantFor(name, kinds)?.name;
      const orphan = { listener, method: key as string };
      return meant && meant !== name ? { ...orphan, suggestion: `onMsg${meant}` } : orphan;
    });
  });
}
