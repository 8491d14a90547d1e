// What is around every delivery that is not plain: the depth guard, the trace and the middleware.
import { isThenable } from '../errors/values.js';
import { throwLeftovers } from './reporting.js';
import type { SendContext } from './send-context.js';

/** Returns what `work` returned, unless the message was dropped or nested too deep. */
export function runPipeline(send: SendContext, work: () => unknown): unknown {
  const { dispatcher, message, via } = send;
  const { guard } = dispatcher;
  const { depth } = guard;
  if (!guard.enter(send)) return undefined;
  const trace = dispatcher.tracer?.begin(message, via);
  send.trace = trace;
  const errors: unknown[] = [];
  let result: unknown;
  try {
    const run = (): unknown => runMiddleware(send, 0, work);
    result = trace === undefined ? run() : trace.run(run);
  } catch (error) {
    errors.push(error);
  }
  guard.leave(depth);
  const runaway = guard.takeRunaway();
  if (runaway !== undefined && via.startsWith('request')) {
    trace?.noteError(runaway);
    throwLeftovers(
      dispatcher,
      [...errors.filter((error) => error !== runaway), runaway],
      undefined,
      send,
    );
  }
  if (runaway !== undefined) trace?.noteError(runaway);
  throwLeftovers(dispatcher, errors, runaway, send);
  return result;
}

/** The oldest is outermost. */
function runMiddleware(send: SendContext, index: number, work: () => unknown): unknown {
  if (index === send.middleware.length) return work();
  const middleware = send.middleware[index]!.activeFunction;
  let inner: unknown;
  const next = (): unknown => {
    inner = runMiddleware(send, index + 1, work);
    return inner;
  };
  const returned = middleware === undefined ? next() : middleware(send.message, next);
  // Middleware sees a result but cannot replace it, so forgetting to return it is harmless.
  return send.via === 'sendAsync' && isThenable(returned) ? returned : inner;
}
