import type { Hold } from '../entry.js';
import type { Hub } from '../hub.js';

/** The open subscriptions of listeners, functions and responders, oldest first. */
export function holdsOf(hub: Hub): Hold[] {
  return (
    [...new Set(hub.registry.everyEntry())]
      // Middleware, channels and traces are filed under stand-ins that have no class.
      .filter(({ kinds }) => !kinds || kinds[0]!.type)
      .sort((a, b) => a.order - b.order)
      .flatMap((entry) => entry.hold ?? [])
  );
}
