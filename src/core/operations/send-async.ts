import type { MessageBase } from '../classes/message-types.js';
import { deliverAsync, type End } from '../delivery/deliver-async.js';
import { noticeOfUnhandled } from '../delivery/unhandled.js';
import { FLAG, readOptions, type Rules, SIGNAL } from '../errors/options.js';
import { runMiddleware } from '../pipeline/middleware.js';
import { endAfter, runAwaited, SendContext } from '../pipeline/send-context.js';
import type { Dispatcher } from '../state/dispatcher.js';
import type { SendAsyncOptions } from '../state/public-types.js';

const RULES: Rules = { serial: FLAG, signal: SIGNAL, rethrow: FLAG };

export function sendAsync(
  dispatcher: Dispatcher,
  message: MessageBase,
  given: SendAsyncOptions | undefined,
): Promise<boolean> {
  const route = dispatcher.routeOf(message);
  const options = readOptions('sendAsync', RULES, given);
  const work = options.serial ? deliverInTurn : deliverAndWait;
  const context = new SendContext(dispatcher, route, message, 'sendAsync', work, options.rethrow);
  return runAwaited(context, runMiddleware, options) as Promise<boolean>;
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
  const inner = new SendContext(dispatcher, dispatcher.routeOf(notice), notice, via, work, rethrow);
  try {
    await runAwaited(inner, runMiddleware, context.cancellation?.limits);
    return false;
  } finally {
    context.handlerErrors = inner.handlerErrors;
  }
}
