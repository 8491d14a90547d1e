import { raise } from './errors.js';
import type { Message } from './message.js';
import type { Route } from './routes.js';
import { callMethod, MISSED, type Pass, takeTurn, targetOf } from './turns.js';

/** Return this from a handler, and no later handler gets the message. */
export const STOP: unique symbol = Symbol('STOP');

export const sendPlain = (route: Route, message: Message): boolean =>
  route.hub.nest(route, message, deliver);

/**
 * The loop of every synchronous send. A generated route that meets an error goes on from here,
 * which is what the last three parameters are for.
 */
export function deliver(
  route: Route,
  message: Message,
  pass?: Pass,
  index = 0,
  handled = false,
  errors?: unknown[],
): boolean {
  const { steps, targets, hub } = route;
  for (const { length } = steps; index < length && hub.runaway === undefined; index++) {
    const direct = targets[index];
    const listener = direct !== undefined ? direct : targetOf(steps[index]!);
    try {
      const result =
        typeof direct === 'function'
          ? direct(message)
          : direct !== undefined
            ? callMethod(direct, steps[index]!.member!, message)
            : takeTurn(hub, steps[index]!, message, pass);
      if (result === undefined) handled = true;
      else if (result !== MISSED) {
        handled = true;
        if (result === STOP) break;
        hub.follow(result, message, listener);
      }
    } catch (error) {
      handled = true;
      errors = hub.report(error, message, listener, errors);
    }
  }
  if (errors !== undefined) raise(errors);
  if (handled === false) {
    const notice = hub.noticeOf(route, message);
    if (notice) hub.send(notice);
  }
  return handled;
}
