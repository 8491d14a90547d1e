import { deliver } from './delivery.js';
import type { Message } from './message.js';
import type { Route } from './routes.js';
import type { Via } from './tracer.js';
import { isThenable, type Pass } from './turns.js';

/**
 * Wraps every way of sending. `next` delivers the message and returns the result; not calling it
 * drops the message. Under `sendAsync`, a promise that the middleware returns is awaited.
 */
export type Middleware = (message: Message, next: () => unknown) => unknown;

/** Runs `work` inside the trace and the middleware, oldest outermost. */
export function intercept(
  route: Route,
  message: Message,
  via: Via,
  work: (pass: Pass | undefined) => unknown,
): unknown {
  const { hub, middleware } = route;
  const through = (watch?: Pass['watch'], index = 0): unknown => {
    const entry = middleware[index];
    if (!entry) return work(route.watched ? { taken: new Map(), watch } : undefined);
    let inner: unknown;
    const next = (): unknown => (inner = through(watch, index + 1));
    const returned = entry.active ? (entry.hold!.target as Middleware)(message, next) : next();
    // Middleware sees a result but cannot replace it, so forgetting to return it is harmless.
    return via === 'sendAsync' && isThenable(returned) ? returned : inner;
  };
  return hub.tracer ? hub.tracer.wrap(message, via, through) : through();
}

/** A synchronous send through the middleware. `first` runs only if the message is not dropped. */
export function sendThrough(
  route: Route,
  message: Message,
  via: Via = 'send',
  first?: () => void,
): boolean {
  let handled = false;
  route.hub.nest(route, message, () =>
    intercept(route, message, via, (pass) => {
      first?.();
      // Stays true if a handler throws and middleware catches it.
      handled = true;
      return (handled = deliver(route, message, pass));
    }),
  );
  return handled;
}
