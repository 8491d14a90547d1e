import type { Entry, Hold } from './entry.js';
import { builtIn, isUnder, type Kind } from './kinds.js';
import type { Member } from './members.js';

/** One handler on the route of one message class. It refers to nothing of a closed entry's. */
export interface Step {
  readonly entry: Entry;
  /** The method. Missing for a function. */
  readonly member: Member | undefined;
  /** Whether no option stands between a message and the entry's `target`, if it has one. */
  readonly plain: boolean;
  readonly priority: number;
  /** How far below `Message` the subscribed class is. */
  readonly rank: number;
}

/** Delivery order. The sort is stable, which keeps one listener's methods as they were declared. */
export const byOrder = (a: Step, b: Step): number =>
  // Two infinite priorities give NaN, which falls through as 0 does.
  b.priority - a.priority || b.rank - a.rank || a.entry.order - b.entry.order;

/** The most specific of these classes that covers `kind`. */
export const nearest = (kinds: readonly Kind[], kind: Kind, exact?: boolean): Kind | undefined =>
  (exact ? kind.alone : kind.line).find((each) => kinds.includes(each));

/** The `onMsg` method that is named after a class. */
export const namedAfter = (
  members: readonly Member[],
  name: string | undefined,
): Member | undefined => members.find((member) => !member.kinds && member.name === name);

const guards = (options?: Partial<Member>): unknown =>
  options && (options.filter || options.once || options.scheduler || options.responds);

/** What one subscription contributes to the route of `kind`. */
export function stepsOf(hold: Hold, kind: Kind): Step[] {
  const { entry, exact } = hold;
  const { kinds, members } = entry;
  const scope = kinds && nearest(kinds, kind, exact);
  const namesake = members && kind.line.find((each) => namedAfter(members, each.name));
  const steps: Step[] = [];
  for (const member of members ?? [undefined]) {
    // The class by which this handler would get the message, if it would.
    let handled = scope;
    if (member?.kinds) handled = nearest(member.kinds, kind, member.exact);
    else if (member)
      handled = member === namedAfter(members!, namesake?.name) ? namesake : undefined;
    const subscribed = kinds ? scope : handled;
    if (!handled || !subscribed || (exact && subscribed !== kind)) continue;
    // `UnhandledMessage` goes only where the subscription or the method names more than `Message`.
    if (!handled.line[1] && !subscribed.line[1] && isUnder(kind, builtIn.unhandled)) continue;
    steps.push({
      entry,
      member,
      plain: !(guards(hold) || guards(member)),
      priority: member?.priority ?? hold.priority ?? 0,
      rank: (member?.responds ? handled : subscribed).line.length,
    });
  }
  return steps;
}
