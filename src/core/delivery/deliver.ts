// The loop that does not wait: that of `send`, `retain` and replays.
import type { MessageBase } from '../classes/message-types.js';
import { throwAll } from '../errors/several.js';
import { isThenable } from '../errors/values.js';
import { isResponder, type Step } from '../routing/matching.js';
import type { Dispatcher } from '../state/dispatcher.js';
import type { SendTrace } from '../state/tracer.js';
import {
  callMethod,
  type Handler,
  invoke,
  passes,
  schedulerOf,
  type TakenMethods,
  takes,
  taskFor,
} from './invoke.js';
import { type ErrorSource, report, reportOrThrow, reportRejection } from './reporting.js';
import { STOP } from './stop.js';

/** What a send needs when it has to see each handler's turn. A plain send has none. */
export interface Watch {
  readonly taken: TakenMethods | undefined;
  readonly trace: SendTrace | undefined;
}

/** What `offer` returns if the step did not take the message. */
export const NOT_TAKEN: unique symbol = Symbol();

/**
 * Runs the handlers in order, and says whether one took the message. Generated code that has met
 * something unusual goes on here, from `index` and with its errors so far.
 */
export function deliver(
  dispatcher: Dispatcher,
  steps: readonly Step[],
  message: MessageBase,
  watch?: Watch,
  index = 0,
  errors?: unknown[],
): boolean {
  const { guard } = dispatcher;
  // Read first, so that a handler that is added meanwhile waits for the next message (rule 8).
  const stepCount = steps.length;
  let handled = false;
  let liveSignal: AbortSignal | undefined;

  for (; index < stepCount && guard.loop === undefined; index++) {
    const step = steps[index]!;
    const { subscription, method } = step;
    let listener = subscription.directTarget;
    try {
      let result: unknown;
      if (listener !== undefined && step.isPlain === true && watch === undefined) {
        const { directFilter, directSignal } = subscription;
        // An abort ends the subscription, unless this send comes from an earlier listener on the
        // signal. So steps that share a signal ask it once, which saves a scene a fifth.
        if (directSignal !== undefined && directSignal !== liveSignal) {
          if (directSignal.aborted) continue;
          liveSignal = directSignal;
        }
        if (directFilter !== undefined) {
          const verdict = directFilter(message);
          if (verdict === false || !passes(verdict, step)) continue;
        }
        if (method === undefined) result = (listener as Handler)(message);
        else result = callMethod(listener, method, message);
      } else {
        listener = subscription.target;
        result = offer(dispatcher, step, message, watch);
        if (result === NOT_TAKEN) continue;
      }
      handled = true;
      if (result === undefined) continue;
      if (result === STOP) {
        watch?.trace?.noteStop(step);
        break;
      }
      if (isThenable(result))
        reportRejection({ dispatcher, message, trace: watch?.trace }, result, listener);
    } catch (error) {
      handled = true;
      errors = report({ dispatcher, message, trace: watch?.trace }, error, listener, errors);
    }
  }
  if (errors !== undefined) throwAll(errors);
  return handled;
}

/** Runs or schedules the step's handler if it takes the message, and returns what it returned. */
export function offer(
  dispatcher: Dispatcher,
  step: Step,
  message: MessageBase,
  watch?: Watch,
): unknown {
  if (isResponder(step) || !takes(step, message, watch?.taken)) return NOT_TAKEN;
  const trace = watch?.trace;
  if (schedulerOf(step) === undefined) return invoke(step, message, trace);
  return schedule({ dispatcher, message, trace }, step);
}

function schedule(source: ErrorSource, step: Step): void {
  const task = taskFor(step, source.message, source.trace);
  const scheduler = source.dispatcher.settings.schedulerFor(schedulerOf(step)!);
  scheduler(() => {
    const listener = step.subscription.target;
    try {
      reportRejection(source, task(), listener);
    } catch (error) {
      reportOrThrow(source, error, listener);
    }
  });
}
