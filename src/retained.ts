import type { Entry } from './entry.js';
import { attemptAll } from './errors.js';
import type { Hub } from './hub.js';
import { isUnder, type Kind, kindOfClass } from './kinds.js';
import type { Message } from './message.js';
import { sendThrough } from './middleware.js';
import { buildRoute } from './routes.js';

export function retain(hub: Hub, message: Message): boolean {
  const route = hub.routeOf(message);
  return sendThrough(route, message, 'retain', () => {
    hub.retained.delete(route.kind);
    if (!hub.disposed) hub.retained.set(route.kind, message);
  });
}

/** What is retained of a class and its subclasses, oldest first. */
export function retainedUnder(hub: Hub, type: unknown): [Kind, Message][] {
  const family = kindOfClass(type);
  return [...hub.retained].filter(([kind]) => isUnder(kind, family));
}

/** Delivers the retained messages to those handlers of new subscriptions that ask for them. */
export function replay(hub: Hub, entries: readonly Entry[], everyHandler?: boolean): void {
  try {
    attemptAll([...hub.retained], ([kind, message]) => {
      const whole = buildRoute(hub, kind, entries);
      const steps = whole.steps.filter((step) => step.member?.replay ?? everyHandler);
      // An earlier handler may have replaced or forgotten the message.
      if (!steps.length || hub.retained.get(kind) !== message) return;
      // Middleware saw it when it was retained.
      sendThrough({ ...whole, steps, targets: [], middleware: [], quiet: true }, message, 'replay');
    });
  } catch (error) {
    // The caller gets no handle, so nothing may stay subscribed.
    entries[0]!.unsubscribe();
    throw error;
  }
}
