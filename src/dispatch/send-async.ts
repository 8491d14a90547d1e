import type { MessageBase } from '../classes/message-types.js';
import { FLAG, readOptions, type Rules, SIGNAL } from '../errors/options.js';
import { throwAll } from '../errors/several.js';
import { isThenable } from '../errors/values.js';
import { isResponder, type Step } from '../routing/matching.js';
import { watchSignal } from '../subscriptions/signals.js';
import type { Dispatcher } from './dispatcher.js';
import { accepts, activeSubscriber, schedulerOf, taskFor } from './invoke.js';
import { runPipeline } from './pipeline.js';
import type { SendAsyncOptions } from './public-types.js';
import { report } from './reporting.js';
import { SendContext } from './send-context.js';
import { STOP } from './stop.js';
import { noticeOfUnhandled } from './unhandled.js';

const RULES: Rules = { serial: FLAG, signal: SIGNAL };

export function sendAsync(
  dispatcher: Dispatcher,
  message: MessageBase,
  given?: SendAsyncOptions,
): Promise<boolean> {
  const send = new SendContext(dispatcher, dispatcher.routeOf(message), message, 'sendAsync');
  const options = readOptions('sendAsync', RULES, given);
  const { signal } = options;
  if (signal?.aborted) return Promise.reject(signal.reason);
  if (signal === undefined) return sendAndWait(send, options);
  return new Promise((resolve, reject) => {
    const stopWatching = watchSignal(signal, () => {
      stopWatching();
      reject(signal.reason);
    });
    sendAndWait(send, options)
      .finally(stopWatching)
      .then(resolve, (error) => {
        // After an abort the sender has gone, so the error becomes an unhandled rejection.
        if (signal.aborted) throw error;
        reject(error);
      });
  });
}

async function sendAndWait(send: SendContext, options: SendAsyncOptions): Promise<boolean> {
  const errors: unknown[] = [];
  let handled = false;
  let delivery: unknown;
  let outcome: unknown;
  const work = async (): Promise<boolean> => {
    // It stays true if a handler throws and middleware catches that.
    handled = true;
    handled = await deliverAsync(send, options);
    return handled;
  };
  try {
    outcome = runPipeline(send, () => {
      delivery = work();
      return delivery;
    });
  } catch (error) {
    errors.push(error);
    outcome = delivery;
  }
  try {
    await outcome;
  } catch (error) {
    errors.push(error);
  }
  throwAll(errors);
  return handled;
}

async function deliverAsync(
  send: SendContext,
  { serial, signal }: SendAsyncOptions,
): Promise<boolean> {
  const { dispatcher, message, trace } = send;
  const { taken } = send.newDelivery();
  // A list for each handler, so that errors come out in delivery order, however they finish.
  const failures: unknown[][] = [];
  const running: unknown[] = [];
  let handled = false;
  for (const step of send.steps) {
    if (dispatcher.guard.runaway || signal?.aborted) break;
    const subscriber = activeSubscriber(step);
    if (subscriber === undefined || isResponder(step)) continue;
    const errors: unknown[] = [];
    failures.push(errors);
    const fail = (error: unknown): void => {
      // A handler that gives up on the same signal only repeats what the sender was told.
      const isEcho =
        signal?.aborted && [error, (error as { cause?: unknown })?.cause].includes(signal.reason);
      if (!isEcho)
        report(dispatcher, error, { message, listener: subscriber.target, trace }, errors);
    };
    try {
      if (!accepts(step, subscriber, message, taken)) continue;
      handled = true;
      let result = start(send, step);
      if (isThenable(result)) {
        result = Promise.resolve(result).catch(fail);
        running.push(result);
        // A runaway is over by the time an await returns, so the loop has to see it first.
        if (serial && !dispatcher.guard.runaway) result = await result;
      }
      if (result === STOP) break;
    } catch (error) {
      handled = true;
      fail(error);
    }
  }
  const notice = handled ? undefined : noticeOfUnhandled(dispatcher, send.info, message);
  if (notice !== undefined) await sendAsync(dispatcher, notice, { serial });
  await Promise.all(running);
  throwAll(failures.flat());
  return handled;
}

/** Runs the handler now, or gives a promise of its result if it is scheduled. */
function start({ dispatcher, message, trace }: SendContext, step: Step): unknown {
  const task = taskFor(step, message, trace);
  const named = schedulerOf(step);
  if (named === undefined) return task();
  const scheduler = dispatcher.settings.schedulerFor(named);
  return new Promise((resolve, reject) => {
    scheduler(() => {
      try {
        resolve(task());
      } catch (error) {
        reject(error);
      }
    });
  });
}
