// What the `next` of middleware or an interceptor does, once the send may have stopped.
import { disposedError } from '../state/dispatcher.js';
import type { SendContext, Work } from './send-context.js';

/** More than any bounded retry makes. An endless one would keep timers from ever running. */
const QUICK_REFUSALS = 100;

/** Whether a `next` can simply call the rest. Nested sends then need less of the engine's stack. */
export function isRunning(context: SendContext): boolean {
  return context.openSend.isOnStack && !context.dispatcher.isDisposed && !context.mustStop();
}

/** Runs the rest of the send, unless it has stopped. */
export function next(context: SendContext, rest: Work, isCallerWaiting = true): unknown {
  const hasLostResponder = isCallerWaiting && context.isRequest && context.dispatcher.isDisposed;
  return context.mustStop() || hasLostResponder ? refuse(context) : context.resume(rest);
}

/** What a `next` gives in place of running anything: false to a send, and the reason to a request. */
export function refuse(context: SendContext): unknown {
  const answer = (): Promise<boolean> => {
    if (context.isRequest) throw reasonToStop(context);
    return Promise.resolve(false);
  };
  if (++context.refusals <= QUICK_REFUSALS) return answer();
  return new Promise((resolve) => setTimeout(resolve, 1)).then(answer);
}

export function reasonToStop({ cancellation, openSend }: SendContext): unknown {
  if (cancellation?.isCancelled) return cancellation.reason;
  return openSend.stoppedBy?.innerError ?? disposedError();
}
