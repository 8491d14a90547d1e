import type { Hold } from '../entry.js';
import { isUnder, type Kind } from '../kinds.js';
import type { Member } from '../members.js';
import type { MessageClass } from '../message.js';
import { hubOf, type Messenger } from '../messenger.js';
import { holdsOf } from './holds.js';
import { methodName } from './labels.js';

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
  return holdsOf(hubOf(messenger)).flatMap((hold) =>
    (hold.entry.members ?? [undefined])
      .filter((member) => !(member?.once && hold.spent!.includes(member.key)))
      .flatMap((member) => classesOf(hold, member).map((kind) => rowOf(hold, member, kind))),
  );
}

/** Where both `listen` and a decorator name a class, the narrower of the two. */
function classesOf({ entry }: Hold, member: Member | undefined): readonly (Kind | undefined)[] {
  if (!entry.kinds || !member?.kinds) return entry.kinds ?? member?.kinds ?? [undefined];
  const scope = entry.kinds[0]!;
  const narrower = (kind: Kind): Kind | [] =>
    isUnder(kind, scope) ? kind : isUnder(scope, kind) ? scope : [];
  return [...new Set(member.kinds.flatMap(narrower))];
}

function rowOf(hold: Hold, member: Member | undefined, kind: Kind | undefined): SubscriptionInfo {
  const responds = !!(hold.responds || member?.responds);
  return {
    type: kind?.type,
    listener: hold.target,
    method: methodName(member),
    priority: member?.priority ?? hold.priority ?? 0,
    paused: !hold.entry.active,
    responds,
    exact: !!(hold.exact || member?.exact),
    once: !!(hold.once || member?.once),
    weak: !!hold.weak,
    filtered: !!(hold.filter || member?.filter),
    scheduled: !responds && !!(hold.scheduler || member?.scheduler),
  };
}
