import type { MessageBase } from '../classes/message-types.js';
import { deliver } from '../delivery/deliver.js';
import { reportLoop } from '../delivery/reporting.js';
import { noticeOfUnhandled, type Sent } from '../delivery/unhandled.js';
import { throwAll } from '../errors/several.js';
import { enter, leave, loopCausing, REFUSED } from '../loops/guard.js';
import { runMiddleware } from '../pipeline/middleware.js';
import { runNow, SendContext, type Work } from '../pipeline/send-context.js';
import type { Dispatcher } from '../state/dispatcher.js';

export function send(dispatcher: Dispatcher, message: MessageBase): boolean {
  const route = dispatcher.routeOf(message);
  if (dispatcher.needsPipeline(route))
    return sendThroughPipeline(dispatcher, message, 'send', deliverNow);

  // The pipeline with nothing in it but the guard, so that a plain send need not allocate.
  const height = enter(route);
  if (height === REFUSED) return false;
  const { runner } = dispatcher;
  let handled = false;
  let errors: unknown[] | undefined;
  try {
    if (runner === undefined) handled = deliver(dispatcher, route.steps, message);
    else handled = runner(dispatcher, route, message);
    if (!handled) sendUnhandled(dispatcher, route, message);
  } catch (error) {
    if (loopCausing(error) === undefined) errors = [error];
  }
  const loop = leave(height);
  if (loop?.outermost === route) reportLoop({ dispatcher, message }, loop, (errors ??= []));
  if (errors !== undefined) throwAll(errors);
  return handled;
}

export function sendThroughPipeline(
  dispatcher: Dispatcher,
  message: MessageBase,
  via: 'send' | 'retain',
  work: Work,
): boolean {
  const context = new SendContext(dispatcher, dispatcher.routeOf(message), message, via, work);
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
