// `sendAsync`: delivers a message, and waits for its handlers.
import { FLAG, isThenable, readOptions, type Rules, SIGNAL } from './checks.js';
import type { MessageBase } from './classes/message-types.js';
import type { Dispatcher } from './dispatcher.js';
import {
  invoke,
  isResponder,
  notePromise,
  plainFunctionOf,
  schedulerOf,
  schedulerToUse,
  type TakenMethods,
  takes,
  taskFor,
} from './invoke.js';
import { runMiddleware } from './middleware.js';
import { errorOf, type HandlerFailure, reportFailure, reportLater } from './reporting.js';
import type { Step } from './routing/matching.js';
import { routeOf } from './routing/routes.js';
import { type End, endAfter, runAwaited, SendContext } from './send-context.js';
import { type SendAsyncOptions, STOP } from './types.js';
import { noticeOfUnhandled } from './unhandled.js';

const RULES: Rules = { serial: FLAG, signal: SIGNAL, rethrow: FLAG };

export function sendAsync(
  dispatcher: Dispatcher,
  message: MessageBase,
  given: SendAsyncOptions | undefined,
): Promise<boolean> {
  const route = routeOf(dispatcher, message);
  const options = readOptions('sendAsync', RULES, given);
  const work = options.serial ? deliverInTurn : deliverAndWait;
  const context = new SendContext(dispatcher, message, 'sendAsync', work, route, options.rethrow);
  const start = context.middleware.length === 0 ? work : runMiddleware;
  return runAwaited(context, start, options) as Promise<boolean>;
}

export function deliverAndWait(context: SendContext, serial = false): unknown {
  // With no middleware to hand a promise to, the caller's is the only one.
  if (context.middleware.length === 0) return deliverThen(context, serial, context.end!);
  return new Promise((resolve, reject) => {
    deliverThen(context, serial, (handled, thrown) =>
      thrown ? reject(thrown[0]) : resolve(handled),
    );
  });
}

function deliverInTurn(context: SendContext): unknown {
  return deliverAndWait(context, true);
}

function deliverThen(context: SendContext, serial: boolean, end: End): void {
  if (!deliverAsync(context, serial, end)) endAfter(sendUnhandled(context), end);
}

/** The notice is sent in the same way as the message. */
async function sendUnhandled(context: SendContext): Promise<false> {
  const { dispatcher, via, work, rethrow } = context;
  const notice = !context.mustStop() && noticeOfUnhandled(dispatcher, context, context.message);
  if (!notice) return false;
  const route = routeOf(dispatcher, notice);
  const inner = new SendContext(dispatcher, notice, via, work, route, rethrow);
  try {
    await runAwaited(inner, runMiddleware, context.cancellation?.limits);
    return false;
  } finally {
    context.handlerFailures = inner.handlerFailures;
  }
}

/** One pass over the handlers. It counts those that are running, so it needs no promise of its own. */
interface Pass {
  readonly send: SendContext;
  readonly serial: boolean;
  readonly taken: TakenMethods | undefined;
  /** Takes the result of a handler that was running. */
  readonly goOn: (result?: unknown) => void;
  /** Undefined once it has been called. */
  end: End | undefined;
  nextIndex: number;
  running: number;
  /** By step, so that errors come out in delivery order, however the handlers finish. */
  failures: HandlerFailure[][] | undefined;
}

/** Says whether a handler took the message. If so, `end` is called later, when all have finished. */
function deliverAsync(send: SendContext, serial: boolean, end: End): boolean {
  const goOn = (result: unknown): void => {
    pass.running--;
    if (serial && result === STOP) stop(pass);
    if (serial) send.resume(() => startHandlers(pass));
    if (pass.running === 0) finish(pass);
  };
  const taken = send.mayRepeat ? new Map() : undefined;
  const pass: Pass = {
    send,
    serial,
    taken,
    goOn,
    end,
    nextIndex: 0,
    running: 0,
    failures: undefined,
  };
  // Middleware may be trying again.
  send.handlerFailures = undefined;
  const handled = startHandlers(pass);
  send.handled = handled;
  if (handled && pass.running === 0) void Promise.resolve(pass).then(finish);
  return handled;
}

/** Starts those that are left, or under `serial` those up to one that has to be awaited. */
function startHandlers(pass: Pass): boolean {
  const { send, serial, taken } = pass;
  const { steps, message, observers } = send;
  let handled = false;
  while (pass.nextIndex < steps.length && !(serial && pass.running > 0) && !send.mustStop()) {
    const index = pass.nextIndex++;
    const step = steps[index]!;
    // Called from here, it needs two frames less of the stack, which 200 nested sends nearly fill.
    const direct = observers === undefined ? plainFunctionOf(step) : undefined;
    const listener = step.subscription.target;
    try {
      let result: unknown;
      if (direct !== undefined) result = direct(message);
      else if (isResponder(step) || !takes(step, message, taken)) continue;
      else result = schedulerOf(step) ? schedule(send, step) : invoke(step, message, observers);
      takeResult(pass, index, result, listener);
    } catch (error) {
      fail(pass, index, error, listener);
    }
    handled = true;
  }
  return handled;
}

/** Apart from `startHandlers`, whose frame is on the stack for each nested send. */
function takeResult(
  pass: Pass,
  index: number,
  result: unknown,
  listener: object | undefined,
): void {
  const promise = result instanceof Promise ? result : promiseIn(pass, index, result);
  if (promise === undefined) return;
  // Bound, since a closure for each handler makes the send a tenth slower.
  promise.then(pass.goOn, failLater.bind(undefined, pass, index, listener));
  pass.running++;
  notePromise(pass.send, promise, listener);
}

/** Heeds a result that is no native promise, and returns what has to be awaited for it. */
function promiseIn(pass: Pass, index: number, result: unknown): Promise<unknown> | undefined {
  if (result === STOP) stop(pass);
  if (result instanceof Receipt) return waitForReceipt(pass, index, result);
  return isThenable(result) ? Promise.resolve(result) : undefined;
}

function waitForReceipt(pass: Pass, index: number, receipt: Receipt): Promise<void> {
  const listener = pass.send.steps[index]!.subscription.target;
  return receipt.wait((error) => hold(pass, index, [{ error, listener }]));
}

function stop(pass: Pass): void {
  const { steps, observers } = pass.send;
  observers?.notify('onStop', steps[pass.nextIndex - 1]!);
  pass.nextIndex = steps.length;
}

function fail(pass: Pass, index: number, error: unknown, listener: object | undefined): void {
  const { send } = pass;
  const failure = { error, listener, method: send.steps[index]!.method };
  (send.handlerFailures ??= []).push(failure);
  hold(pass, index, reportFailure(send, failure));
}

function failLater(pass: Pass, index: number, listener: object | undefined, error: unknown): void {
  fail(pass, index, error, listener);
  pass.goOn();
}

/** Errors wait for the other handlers, but not once the caller has gone: one may never end. */
function hold(pass: Pass, index: number, failures: HandlerFailure[]): void {
  if (failures.length === 0) return;
  (pass.failures ??= [])[index] = failures;
  void pass.send.cancellation?.cancelled.then(() => finish(pass));
}

function finish(pass: Pass): void {
  const { send, end, failures } = pass;
  const thrown = failures && [errorOf(send.message, failures.flat())];
  pass.failures = undefined;
  pass.end = undefined;
  if (end !== undefined) end(true, thrown);
  else if (thrown) reportLater(send, thrown[0]);
}

/** A promise of the handler's result. The task does nothing if the send has stopped by then. */
function schedule(send: SendContext, step: Step): Promise<unknown> {
  const task = taskFor(step, send.message, send.observers);
  const scheduler = schedulerToUse(send.dispatcher, step);
  return new Promise((resolve, reject) => {
    scheduler(() => {
      try {
        resolve(send.mustStop() ? send.observers?.notify('onSkip', step) : task());
      } catch (error) {
        reject(error);
      }
    });
  });
}

/**
 * What a durable bridge's handler returns. `sendAsync` waits for it, and gives its failure to the
 * sender even where there is an `onError`, since the sender must know that nothing was stored.
 */
export class Receipt {
  /** Under any other way of sending `wait` is not called, and the bridge reports a failure. */
  constructor(readonly wait: (onFailure: (error: unknown) => void) => Promise<void>) {}
}
