import { sendPlain } from './delivery.js';
import { type Entry, type Hold, nextOrder } from './entry.js';
import type { Hub } from './hub.js';
import { builtIn, isUnder, type Kind } from './kinds.js';
import type { Key } from './members.js';
import type { Message } from './message.js';
import { sendThrough } from './middleware.js';
import { MIDDLEWARE, type Registry } from './registry.js';
import { byOrder, type Step, stepsOf } from './steps.js';

/** Delivers a message along a route, and says whether a handler took it. */
export type Runner = (route: Route, message: Message) => boolean;

/** All that happens to messages of one concrete class, worked out ahead of the send. */
export interface Route {
  readonly hub: Hub;
  readonly kind: Kind;
  /** The class, until a change makes the route stale. */
  fresh: unknown;
  /** Handlers and responders alike, in delivery order. */
  readonly steps: readonly Step[];
  /**
   * Beside each active step with no options, its function or listener. Blanked when the route goes
   * stale, so that a send in progress goes back to asking each step.
   */
  readonly targets: (object | undefined)[];
  readonly middleware: readonly Entry[];
  /** Entries from this `order` on are newer than the route. */
  readonly until: number;
  /** Whether a send needs a `Pass`: a trace is on, or two steps may lead to one method. */
  readonly watched: boolean;
  /** Whether a message that nobody takes is left at that, with no `UnhandledMessage`. */
  readonly quiet: boolean;
  /** The seam where a route becomes a function: the loop, middleware, or generated code. */
  run: Runner;
}

/** The subscriptions filed under a class or its ancestors, by identity or by name. */
export function entriesFor(registry: Registry, kind: Kind, since = 0): Set<Entry> {
  const entries = new Set<Entry>();
  for (const address of kind.line.flatMap((each) => [each, each.name])) {
    for (const entry of registry.read(address, kind)) if (entry.order >= since) entries.add(entry);
  }
  return entries;
}

/** Builds a route from new entries, and from the steps of a stale route that are still open. */
export function buildRoute(hub: Hub, kind: Kind, entries: Iterable<Entry>, stale?: Route): Route {
  const steps = stale?.steps.filter((step) => step.entry.link) ?? [];
  const middleware = [...hub.registry.read(MIDDLEWARE, kind)];
  let watched = !!(hub.tracer || stale?.watched);
  // New subscriptions mostly go last, and then sorting would be most of the work.
  let unsorted: unknown;
  for (const { hold } of entries) {
    if (!hold) continue;
    for (const step of stepsOf(hold, kind)) {
      unsorted ||= steps.length && byOrder(steps.at(-1)!, step) > 0;
      steps.push(step);
    }
    if (hold.entry.members) watched ||= hasTwins(hold, kind);
  }
  return {
    hub,
    kind,
    fresh: kind.type,
    steps: unsorted ? steps.sort(byOrder) : steps,
    targets: steps.map(({ plain, entry }) =>
      plain && entry.active && !watched ? entry.target : undefined,
    ),
    middleware,
    until: nextOrder,
    watched,
    quiet: isUnder(kind, builtIn.unhandled),
    run: watched || middleware.length ? sendThrough : (hub.compile?.() ?? sendPlain),
  };
}

/** Whether this and its listener's older subscriptions lead to one method more than once. */
function hasTwins(newest: Hold, kind: Kind): boolean {
  const keys: Key[] = [];
  for (let hold: Hold | undefined = newest; hold; hold = hold.older) {
    for (const { member } of stepsOf(hold, kind)) if (member) keys.push(member.key);
  }
  return new Set(keys).size < keys.length;
}
