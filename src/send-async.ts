import { STOP } from './delivery.js';
import { raise } from './errors.js';
import type { Hub } from './hub.js';
import type { Message } from './message.js';
import { intercept } from './middleware.js';
import { FLAG, readOptions, SIGNAL } from './options.js';
import type { Route } from './routes.js';
import { type Abortable, joinSignal, leaveSignal } from './signals.js';
import { isThenable, offer, type Pass, schedulerOf, targetOf } from './turns.js';

/** The options of `sendAsync`. */
export interface SendAsyncOptions {
  /** Awaits each handler before starting the next. By default they all start at once. */
  serial?: boolean | undefined;
  /** Aborting it rejects the send with its reason, and starts no further handler. */
  signal?: AbortSignal | undefined;
}

export function sendAsync(hub: Hub, message: Message, given?: SendAsyncOptions): Promise<boolean> {
  const route = hub.routeOf(message);
  const options = readOptions('sendAsync', { serial: FLAG, signal: SIGNAL }, given);
  const { signal } = options;
  const errors: unknown[] = [];
  let handled = false;
  let delivery: unknown;

  const work = async (pass?: Pass): Promise<boolean> => {
    // Stays true if a handler throws and middleware catches it.
    handled = true;
    return (handled = await deliverAsync(route, message, pass, options));
  };
  const send = async (sender: Abortable): Promise<boolean> => {
    try {
      hub.nest(route, message, () => (delivery = intercept(route, message, 'sendAsync', work)));
    } catch (error) {
      errors.push(error);
    }
    try {
      await delivery;
    } catch (error) {
      errors.push(error);
    }
    leaveSignal(sender);
    raise(errors);
    return handled;
  };
  return new Promise((resolve, reject) => {
    const sender: Abortable = {
      unsubscribe() {
        leaveSignal(sender);
        reject(signal!.reason);
      },
    };
    if (signal) joinSignal(sender, signal);
    if (signal?.aborted) return;
    // After an abort the sender has gone, so an error becomes an unhandled rejection.
    send(sender).then(resolve, (error) => (signal?.aborted ? raise([error]) : reject(error)));
  });
}

async function deliverAsync(
  route: Route,
  message: Message,
  pass: Pass | undefined,
  { serial, signal }: SendAsyncOptions,
): Promise<boolean> {
  const { hub } = route;
  // A list for each handler, so that errors come out in delivery order, however they finish.
  const failures: unknown[][] = [];
  const running: unknown[] = [];
  let handled = false;
  for (const step of route.steps) {
    if (hub.runaway || signal?.aborted) break;
    const listener = targetOf(step);
    const errors: unknown[] = [];
    failures.push(errors);
    const report = (error: unknown): void => {
      // A handler that gives up on the same signal only repeats what the sender was told.
      const echo = signal?.aborted && [error, (error as Error)?.cause].includes(signal.reason);
      if (!echo) hub.report(error, message, listener, errors);
    };
    try {
      const task = offer(step, message, pass);
      if (!task) continue;
      handled = true;
      const scheduler = schedulerOf(step);
      let result = scheduler
        ? new Promise((resolve) =>
            (hub.holdBack ?? scheduler)(() => resolve((async () => task())())),
          )
        : task();
      if (isThenable(result)) {
        running.push((result = Promise.resolve(result).catch(report)));
        // A runaway is over by the time an await returns, so the loop has to see it first.
        if (serial && !hub.runaway) result = await result;
      }
      if (result === STOP) break;
    } catch (error) {
      handled = true;
      report(error);
    }
  }
  const notice = !handled && hub.noticeOf(route, message);
  if (notice) await sendAsync(hub, notice, { serial });
  await Promise.all(running);
  raise(failures.flat());
  return handled;
}
