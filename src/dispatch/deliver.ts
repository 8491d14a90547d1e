// The loop of every synchronous send.
import type { MessageBase } from '../classes/message-types.js';
import { throwAll } from '../errors/several.js';

import { isThenable } from '../errors/values.js';
import { isResponder, type Step } from '../routing/matching.js';
import type { Dispatcher } from './dispatcher.js';
import {
  accepts,
  activeSubscriber,
  callMethod,
  type Handler,
  invoke,
  passes,
  schedulerOf,
  type TakenMethods,
  taskFor,
} from './invoke.js';
import { report, reportOrThrow, reportRejection } from './reporting.js';
import { STOP } from './stop.js';
import type { SendTrace } from './tracer.js';

/** What a send needs besides its steps, unless it is plain. */
export interface Delivery {
  readonly taken?: TakenMethods | undefined;
  readonly trace?: SendTrace | undefined;
  /** Generated code that meets something unusual goes on from here, with its errors so far. */
  readonly progress?: { index: number; errors: unknown[] | undefined };
}

/** What `deliverWithOptions` returns if the step did not take the message. */
export const NOT_TAKEN: unique symbol = Symbol('not taken');

/**
 * Runs the handlers in order, and says whether one took the message. Think twice before splitting
 * it: any shorter, and V8 copies it into each sender, which makes a game's sends a fifth slower.
 */
export function deliver(
  dispatcher: Dispatcher,
  { steps }: { readonly steps: readonly Step[] },
  message: MessageBase,
  delivery?: Delivery,
): boolean {
  const { guard } = dispatcher;
  const trace = delivery?.trace;
  const isWatched = delivery?.taken !== undefined || trace !== undefined;
  // Read first, so that a handler that is added meanwhile waits for the next message (rule 8).
  const stepCount = steps.length;
  let index = delivery?.progress?.index ?? 0;
  let errors = delivery?.progress?.errors;
  let handled = false;

  for (; index < stepCount && guard.runaway === undefined; index++) {
    const step = steps[index]!;
    const { subscription, method } = step;
    let listener = subscription.directTarget;
    try {
      let result: unknown;
      if (listener !== undefined && step.isPlain === true && !isWatched) {
        const filter = subscription.directFilter;
        if (filter !== undefined && !passes(filter(message), step)) continue;
        if (method === undefined) result = (listener as Handler)(message);
        else result = callMethod(listener, method, message);
      } else {
        listener = subscription.target;
        if (listener === undefined) continue;
        result = deliverWithOptions(dispatcher, step, message, delivery);
        if (result === NOT_TAKEN) continue;
      }
      handled = true;
      if (result === undefined) continue;
      if (result === STOP) {
        trace?.noteStop(step);
        break;
      }
      if (isThenable(result)) reportRejection(dispatcher, result, { message, listener, trace });
    } catch (error) {
      handled = true;
      errors = report(dispatcher, error, { message, listener, trace }, errors);
    }
  }
  if (errors !== undefined) throwAll(errors);
  return handled;
}

/** Runs or schedules the step's handler if it takes the message, and returns what it returned. */
export function deliverWithOptions(
  dispatcher: Dispatcher,
  step: Step,
  message: MessageBase,
  delivery?: Delivery,
): unknown {
  const subscriber = activeSubscriber(step);
  if (subscriber === undefined || isResponder(step)) return NOT_TAKEN;
  if (!accepts(step, subscriber, message, delivery?.taken)) return NOT_TAKEN;
  const trace = delivery?.trace;
  if (schedulerOf(step) !== undefined) return schedule(dispatcher, step, message, trace);
  return trace === undefined ? invoke(step, message) : taskFor(step, message, trace)();
}

function schedule(
  dispatcher: Dispatcher,
  step: Step,
  message: MessageBase,
  trace: SendTrace | undefined,
): void {
  const task = taskFor(step, message, trace);
  const scheduler = dispatcher.settings.schedulerFor(schedulerOf(step)!);
  scheduler(() => {
    const source = { message, listener: step.subscription.target, trace };
    try {
      reportRejection(dispatcher, task(), source);
    } catch (error) {
      reportOrThrow(dispatcher, error, source);
    }
  });
}
