// A shortcut past `deliver`, for a route of plain functions that holds still. It reads a flat list,
// and is short enough for an engine to copy into each sender, which takes a third off a send to a
// few handlers. As with `/jit`, anything unusual goes on in `deliver`.
import type { MessageBase } from '../classes/message-types.js';
import type { Step } from '../routing/matching.js';
import type { Route } from '../routing/route.js';
import type { Dispatcher } from '../state/dispatcher.js';
import { deliver } from './deliver.js';
import { type Handler, plainFunctionOf } from './invoke.js';
import { report, reportRejection } from './reporting.js';
import { STOP } from './stop.js';

export function addShortcut({ routes }: Dispatcher, route: Route): void {
  if (!route.steps.every(suitsShortcut) || !route.steps.some(plainFunctionOf)) return;
  // One that is set aside would not hear of changes.
  if (routes.byClass.get(route.info) !== route) return;
  // So that each function is at the index of its step.
  route.tidy();
  route.functions = route.steps.map(plainFunctionOf);
}

function suitsShortcut(step: Step): boolean {
  return step.subscription.state === 'closed' || plainFunctionOf(step) !== undefined;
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
