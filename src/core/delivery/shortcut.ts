// A shortcut past `deliver`, for a route of plain functions that holds still. It reads a flat list,
// and is short enough for an engine to copy into each sender, which takes a third off a send to a
// few handlers. As with `/jit`, anything unusual goes on in `deliver`.
import type { MessageBase } from '../classes/message-types.js';
import type { Route } from '../routing/route.js';
import type { Dispatcher } from '../state/dispatcher.js';
import { deliver } from './deliver.js';
import { type Handler, plainFunctionOf } from './invoke.js';
import { report, reportRejection } from './reporting.js';
import { STOP } from './stop.js';

export function addShortcut({ routes }: Dispatcher, route: Route): void {
  const { steps, info } = route;
  // One that is set aside would not hear of changes.
  if (steps.length === 0 || routes.byClass.get(info) !== route) return;
  if (steps.every(plainFunctionOf)) route.functions = steps.map(plainFunctionOf);
}

export function takeShortcut(dispatcher: Dispatcher, route: Route, message: MessageBase): void {
  const { steps, guard } = route;
  const functions = route.functions!;
  const count = functions.length;
  let index = 0;
  let handler: Handler | undefined;
  let errors: unknown[] | undefined;
  try {
    while ((handler = functions[index]) !== undefined && guard.loop === undefined) {
      index++;
      const result = handler(message);
      if (result !== undefined && isStop(dispatcher, message, result, handler)) return;
      if (index === count) return;
    }
  } catch (error) {
    errors = report({ dispatcher, message }, error, handler);
  }
  deliver(dispatcher, steps.slice(0, count), message, undefined, index, errors);
}

function isStop(
  dispatcher: Dispatcher,
  message: MessageBase,
  result: unknown,
  handler: Handler,
): boolean {
  reportRejection({ dispatcher, message }, result, handler);
  return result === STOP;
}
