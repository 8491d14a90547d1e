import type { MessageBase } from '../classes/message-types.js';
import { throwAll } from '../errors/several.js';
import type { Route } from '../routing/route.js';
import { deliver } from './deliver.js';
import { REFUSED } from './depth-guard.js';
import type { Dispatcher } from './dispatcher.js';
import { runPipeline } from './pipeline.js';
import { reportRunaway } from './reporting.js';
import { SendContext } from './send-context.js';
import { noticeOfUnhandled, type Sent } from './unhandled.js';

export function send(dispatcher: Dispatcher, message: MessageBase): boolean {
  const route = dispatcher.routeOf(message);
  if (dispatcher.needsPipeline(route)) return sendInFull(dispatcher, route, message, 'send');

  // The pipeline with nothing in it but the depth guard, so that a plain send need not allocate.
  const { guard, runner } = dispatcher;
  const entered = guard.enter(route.info);
  if (entered === REFUSED) return false;
  let handled = false;
  let errors: unknown[] | undefined;
  try {
    if (runner === undefined) handled = deliver(dispatcher, route, message);
    else handled = runner(dispatcher, route, message);
    if (!handled) sendUnhandled(dispatcher, route, message);
  } catch (error) {
    errors = [error];
  }
  guard.leave(entered);
  if (errors !== undefined || guard.runaway !== undefined)
    throwLeftovers(dispatcher, message, errors);
  return handled;
}

export function retain(dispatcher: Dispatcher, message: MessageBase): boolean {
  return sendInFull(dispatcher, dispatcher.routeOf(message), message, 'retain');
}

export function sendInFull(
  dispatcher: Dispatcher,
  route: Pick<Route, 'info' | 'steps' | 'mayRepeat'>,
  message: MessageBase,
  via: 'send' | 'retain' | 'replay',
): boolean {
  const context = new SendContext(dispatcher, route, message, via);
  runPipeline(context, () => {
    if (via === 'retain' && !dispatcher.isDisposed) dispatcher.retained.keep(route.info, message);
    context.handled = true;
    context.handled = deliver(dispatcher, context, message, context.newDelivery());
    if (!context.handled && via !== 'replay') sendUnhandled(dispatcher, context, message);
    return context.handled;
  });
  return context.handled;
}

function sendUnhandled(dispatcher: Dispatcher, sent: Sent, message: MessageBase): void {
  const notice = noticeOfUnhandled(dispatcher, sent, message);
  if (notice !== undefined) send(dispatcher, notice);
}

function throwLeftovers(
  dispatcher: Dispatcher,
  message: MessageBase,
  thrown: unknown[] = [],
): void {
  const errors = thrown.filter((error) => !dispatcher.guard.absorbs(error));
  const runaway = dispatcher.guard.takeRunaway();
  if (runaway !== undefined) reportRunaway(dispatcher, runaway, { message }, errors);
  throwAll(errors);
}
