import { reportRejection } from '../delivery/reporting.js';
import { next } from './next.js';
import type { SendContext, Work } from './send-context.js';

/** Asks through the interceptors, oldest outermost. What one returns is the reply. */
export function intercept(context: SendContext, ask: Work, index = 0): unknown {
  if (index === context.interceptors.length) return unlessInLoop(context, ask(context));
  const interceptor = context.interceptors[index]!.functionFor(context.info);
  if (interceptor === undefined) return intercept(context, ask, index + 1);
  const rest = (): unknown => intercept(context, ask, index + 1);
  return unlessInLoop(
    context,
    interceptor(context.message, () => next(context, rest)),
  );
}

/** A reply that was made in a loop is not given. If it is a promise, its error is not lost. */
function unlessInLoop(context: SendContext, reply: unknown): unknown {
  const { loop } = context.dispatcher.guard;
  if (loop === undefined) return reply;
  reportRejection(context, reply);
  throw loop.innerError;
}
