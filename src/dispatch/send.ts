import type { MessageBase } from '../classes/message-types.js';
import type { Route } from '../routing/route.js';
import { deliver } from './deliver.js';
import type { Dispatcher } from './dispatcher.js';
import { runPipeline } from './pipeline.js';
import { throwLeftovers } from './reporting.js';
import { SendContext } from './send-context.js';
import { noticeOfUnhandled } from './unhandled.js';

export function send(dispatcher: Dispatcher, message: MessageBase): boolean {
  const route = dispatcher.routeOf(message);
  if (dispatcher.isWatched || route.mayRepeat) return sendInFull(dispatcher, message, 'send');

  // The pipeline with nothing in it but the depth guard, so that a plain send need not allocate.
  const { guard } = dispatcher;
  const { depth } = guard;
  if (!guard.enter(route)) return false;
  let handled = false;
  let errors: unknown[] | undefined;
  try {
    const { runner } = dispatcher;
    if (runner === undefined) handled = deliver(dispatcher, route, message);
    else handled = runner(dispatcher, route, message);
    if (!handled) sendUnhandled(dispatcher, route, message);
  } catch (error) {
    errors = [error];
  }
  guard.leave(depth);
  if (errors !== undefined || guard.runaway !== undefined) finish(dispatcher, message, errors);
  return handled;
}

function finish(dispatcher: Dispatcher, message: MessageBase, errors: unknown[] = []): void {
  throwLeftovers(dispatcher, errors, dispatcher.guard.takeRunaway(), { message });
}

export function sendInFull(
  dispatcher: Dispatcher,
  message: MessageBase,
  via: 'send' | 'retain',
): boolean {
  return sendThroughPipeline(
    new SendContext(dispatcher, dispatcher.routeOf(message), message, via),
  );
}

export function sendThroughPipeline(context: SendContext): boolean {
  const { dispatcher, info, message, via } = context;
  let handled = false;
  runPipeline(context, () => {
    if (via === 'retain' && !dispatcher.isDisposed) dispatcher.retained.keep(info, message);
    // It stays true if a handler throws and middleware catches that.
    handled = true;
    handled = deliver(dispatcher, context, message, context.newDelivery());
    if (!handled && via !== 'replay') sendUnhandled(dispatcher, context, message);
    return handled;
  });
  return handled;
}

function sendUnhandled(
  dispatcher: Dispatcher,
  { info }: Pick<Route, 'info'>,
  message: MessageBase,
): void {
  const notice = noticeOfUnhandled(dispatcher, info, message);
  if (notice !== undefined) send(dispatcher, notice);
}
