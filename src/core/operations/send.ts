import type { MessageBase } from '../classes/message-types.js';
import { deliver } from '../delivery/deliver.js';
import { reportLoop } from '../delivery/reporting.js';
import { addShortcut, takeShortcut } from '../delivery/shortcut.js';
import { noticeOfUnhandled, type Sent } from '../delivery/unhandled.js';
import { throwAll } from '../errors/several.js';
import { enter, leave, loopCausing } from '../loops/guard.js';
import type { Loop } from '../loops/loop.js';
import { runMiddleware } from '../pipeline/middleware.js';
import { runNow, SendContext, type Work } from '../pipeline/send-context.js';
import type { Route } from '../routing/route.js';
import type { Dispatcher } from '../state/dispatcher.js';

const SENDS_BEFORE_SHORTCUT = 8;

/**
 * Keep it short, with all that a steady route calls from it. An engine then copies it into each
 * sender, where it knows the message's class, which takes a fifth off a game's sends.
 */
export function send(dispatcher: Dispatcher, message: MessageBase): boolean {
  const route = dispatcher.routeOf(message);
  if (route.functions === undefined && dispatcher.needsPipeline(route))
    return sendThroughPipeline(dispatcher, route, message);

  // The pipeline with nothing in it but the guard, so that a plain send need not allocate.
  const height = enter(route);
  if (height === undefined) return false;
  let handled = true;
  let errors: unknown[] | undefined;
  try {
    if (route.functions !== undefined) takeShortcut(dispatcher, route, message);
    else handled = deliverPlain(dispatcher, route, message);
  } catch (error) {
    errors = loopCausing(error) ? [] : [error];
  }
  const loop = leave(height);
  if (loop !== undefined || errors !== undefined)
    throwRest(dispatcher, route, message, loop, errors);
  return handled;
}

function deliverPlain(dispatcher: Dispatcher, route: Route, message: MessageBase): boolean {
  const { runner } = dispatcher;
  if (runner === undefined && ++route.sendsSinceChange % SENDS_BEFORE_SHORTCUT === 0)
    addShortcut(dispatcher, route);
  const handled = runner
    ? runner(dispatcher, route, message)
    : deliver(dispatcher, route.steps, message);
  if (!handled) sendUnhandled(dispatcher, route, message);
  return handled;
}

function throwRest(
  dispatcher: Dispatcher,
  route: Route,
  message: MessageBase,
  loop: Loop | undefined,
  errors: unknown[] = [],
): void {
  if (loop?.outermost === route) reportLoop({ dispatcher, message }, loop, errors);
  throwAll(errors);
}

export function sendThroughPipeline(
  dispatcher: Dispatcher,
  route: Route,
  message: MessageBase,
  via: 'send' | 'retain' = 'send',
  work: Work = deliverNow,
): boolean {
  const context = new SendContext(dispatcher, route, message, via, work);
  runNow(context, runMiddleware);
  return context.handled;
}

export function deliverNow(
  context: SendContext,
  steps = context.steps,
  mayRepeat = context.mayRepeat,
): boolean {
  const { dispatcher, message, trace } = context;
  const watch = mayRepeat || trace ? { taken: new Map(), trace } : undefined;
  context.handled = true;
  context.handled = deliver(dispatcher, steps, message, watch);
  if (!context.handled && context.via !== 'replay') sendUnhandled(dispatcher, context, message);
  return context.handled;
}

function sendUnhandled(dispatcher: Dispatcher, sent: Sent, message: MessageBase): void {
  const notice = noticeOfUnhandled(dispatcher, sent, message);
  if (notice !== undefined) send(dispatcher, notice);
}
