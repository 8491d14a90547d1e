// `send`: delivers a message to its handlers, and waits for none of them.
import { isThenable } from './checks.js';
import type { MessageBase } from './classes/message-types.js';
import type { Dispatcher } from './dispatcher.js';
import {
  callMethod,
  type Handler,
  invoke,
  isResponder,
  passes,
  plainFunctionOf,
  schedulerOf,
  schedulerToUse,
  type TakenMethods,
  takes,
  taskFor,
} from './invoke.js';
import { enter, leave, type Loop, loopCausing } from './loop-guard.js';
import { runMiddleware } from './middleware.js';
import type { Observers } from './observers.js';
import {
  errorOf,
  type ErrorSource,
  type HandlerFailure,
  reportFailure,
  reportLoop,
  reportOrThrow,
  reportRejection,
} from './reporting.js';
import type { Step } from './routing/matching.js';
import { type Route, routeOf } from './routing/routes.js';
import { runNow, SendContext, type Work } from './send-context.js';
import { throwAll } from './several-errors.js';
import { STOP } from './types.js';
import { noticeOfUnhandled, type Sent } from './unhandled.js';

const SENDS_BEFORE_SHORTCUT = 8;

/**
 * Keep it short, with all that a steady route calls from it. An engine then copies it into each
 * sender, where it knows the message's class, which takes a fifth off a game's sends.
 */
export function send(dispatcher: Dispatcher, message: MessageBase): boolean {
  const route = routeOf(dispatcher, message);
  if (route.functions === undefined && needsPipeline(dispatcher, route))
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

/** Apart from `send`, to keep that short. */
function throwRest(
  dispatcher: Dispatcher,
  route: Route,
  message: MessageBase,
  loop: Loop | undefined,
  errors?: unknown[],
): void {
  throwAll(reportLoop({ dispatcher, message }, loop, route, errors));
}

/** Whether a send along this route needs more than the loop guard and the delivery loop. */
function needsPipeline({ startObservers, middleware }: Dispatcher, route: Route): boolean {
  if (startObservers !== undefined || route.mayRepeat) return true;
  return middleware.all.length > 0 && middleware.covers(route.info);
}

function deliverPlain(dispatcher: Dispatcher, route: Route, message: MessageBase): boolean {
  const { compileRoute } = dispatcher;
  if (compileRoute === undefined && ++route.sendsSinceChange % SENDS_BEFORE_SHORTCUT === 0)
    addShortcut(dispatcher, route);
  const compiled = compileRoute && (route.compiled ?? compileIfDue(dispatcher, route));
  const handled = compiled ? compiled(message) : deliver(dispatcher, route.steps, message);
  if (!handled) sendUnhandled(dispatcher, route, message);
  return handled;
}

function compileIfDue(dispatcher: Dispatcher, route: Route): Route['compiled'] {
  route.sends++;
  route.sendsSinceChange++;
  route.compiled = dispatcher.compileRoute!(route, dispatcher);
  return route.compiled;
}

export function sendThroughPipeline(
  dispatcher: Dispatcher,
  route: Route,
  message: MessageBase,
  via: 'send' | 'retain' = 'send',
  work: Work = deliverNow,
): boolean {
  const context = new SendContext(dispatcher, message, via, work, route);
  runNow(context, runMiddleware);
  return context.handled;
}

export function deliverNow(
  context: SendContext,
  steps = context.steps,
  mayRepeat = context.mayRepeat,
): boolean {
  const { dispatcher, message, observers } = context;
  const watch = mayRepeat || observers ? { taken: new Map(), observers } : undefined;
  context.handled = true;
  context.handled = deliver(dispatcher, steps, message, watch);
  if (!context.handled && context.via !== 'replay') sendUnhandled(dispatcher, context, message);
  return context.handled;
}

function sendUnhandled(dispatcher: Dispatcher, sent: Sent, message: MessageBase): void {
  const notice = noticeOfUnhandled(dispatcher, sent, message);
  if (notice !== undefined) send(dispatcher, notice);
}

/** What a send needs when it has to see each handler's turn. A plain send has none. */
interface Watch {
  readonly taken: TakenMethods | undefined;
  readonly observers: Observers | undefined;
}

/** What `offer` returns if the step did not take the message. */
export const NOT_TAKEN: unique symbol = Symbol();

/**
 * Runs the handlers in order, and says whether one took the message. Generated code that has met
 * something unusual goes on here, from `index` and with its failures so far.
 */
export function deliver(
  dispatcher: Dispatcher,
  steps: readonly Step[],
  message: MessageBase,
  watch?: Watch,
  index = 0,
  failures?: HandlerFailure[],
): boolean {
  const { guard } = dispatcher;
  // Read first, so that a handler that is added meanwhile waits for the next message.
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
        watch?.observers?.notify('onStop', step);
        break;
      }
      if (isThenable(result))
        reportRejection({ dispatcher, message, observers: watch?.observers }, result, listener);
    } catch (error) {
      handled = true;
      const source = { dispatcher, message, observers: watch?.observers };
      failures = reportFailure(source, { error, listener, method }, failures);
    }
  }
  if (failures?.length) throw errorOf(message, failures);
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
  const observers = watch?.observers;
  if (schedulerOf(step) === undefined) return invoke(step, message, observers);
  return schedule({ dispatcher, message, observers }, step);
}

function schedule(source: ErrorSource, step: Step): void {
  const task = taskFor(step, source.message, source.observers);
  const scheduler = schedulerToUse(source.dispatcher, step);
  scheduler(() => {
    const listener = step.subscription.target;
    try {
      reportRejection(source, task(), listener);
    } catch (error) {
      reportOrThrow(source, error, listener);
    }
  });
}

/**
 * A shortcut past `deliver`, for a route of plain functions that stays the same. It reads a flat list,
 * and is short enough for an engine to inline in each sender, which takes a third off a send to a few
 * handlers. As with `/jit`, anything unusual goes on in `deliver`.
 */
function addShortcut({ routes }: Dispatcher, route: Route): void {
  const { steps, info } = route;
  // One that is set aside would not hear of changes.
  if (steps.length === 0 || routes.byClass.get(info) !== route) return;
  if (steps.every(plainFunctionOf)) route.functions = steps.map(plainFunctionOf);
}

function takeShortcut(dispatcher: Dispatcher, route: Route, message: MessageBase): void {
  const { steps, guard } = route;
  const functions = route.functions!;
  const count = functions.length;
  let index = 0;
  let handler: Handler | undefined;
  let failures: HandlerFailure[] | undefined;
  try {
    while ((handler = functions[index]) !== undefined && guard.loop === undefined) {
      index++;
      const result = handler(message);
      if (result !== undefined && isStop(dispatcher, message, result, handler)) return;
      if (index === count) return;
    }
  } catch (error) {
    failures = reportFailure({ dispatcher, message }, { error, listener: handler });
  }
  deliver(dispatcher, steps.slice(0, count), message, undefined, index, failures);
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
