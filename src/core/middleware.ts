// The chain of middleware. docs/api.md has the rules for middleware that returns a promise.
import { isThenable } from './checks.js';
import { MessengerError, withCause } from './errors.js';
import {
  isRunning,
  next,
  type NextCall,
  reasonToStop,
  refuse,
  wasSeen,
  WatchedPromise,
} from './next.js';
import {
  followRejection,
  isRepeat,
  report,
  reportLater,
  reportOrThrow,
  reportRejection,
} from './reporting.js';
import type { SendContext, Work } from './send-context.js';
import { asOneError } from './several-errors.js';
import type { Middleware } from './types.js';

/** The oldest is outermost. Middleware sees a result but cannot replace it. */
export function runMiddleware(context: SendContext, index = 0): unknown {
  if (index === context.middleware.length) return context.work(context);
  const middleware = context.middleware[index]!.functionFor(context.info);
  if (middleware === undefined) return runMiddleware(context, index + 1);
  const isOutcomeWanted = context.isRequest || context.isAwaited;
  return (isOutcomeWanted ? callAndFollow : callAndLeave)(context, middleware, index + 1);
}

function restFrom(index: number): Work {
  return (context) => runMiddleware(context, index);
}

/** Nobody waits for `send` or `retain`, so a late `next` still delivers. */
function callAndLeave(context: SendContext, middleware: Middleware, index: number): unknown {
  let result: unknown;
  const runRest = (): unknown => {
    result = isRunning(context) ? runMiddleware(context, index) : context.resume(restFrom(index));
    return result;
  };
  reportRejection(context, middleware(context.message, runRest, { via: context.via }), middleware);
  return result;
}

/** One middleware's part in a send whose caller wants an outcome. */
interface Layer {
  readonly context: SendContext;
  readonly middleware: Middleware;
  calls: NextCall[];
  /**
   * `starting` while the middleware is first called. If the caller has to wait, `waiting` until the
   * middleware has ended, and `draining` until its calls have. At last `done` or `dropped`.
   */
  state: 'starting' | 'waiting' | 'draining' | 'done' | 'dropped';
}

function callAndFollow(context: SendContext, middleware: Middleware, index: number): unknown {
  const layer: Layer = { context, middleware, calls: [], state: 'starting' };

  function runRest(): unknown {
    const { state, calls } = layer;
    if (state === 'done') return next(context, restFrom(index), false);
    if (state === 'dropped') return afterDrop(context);
    // An endless retry must not fill the memory.
    if (state === 'waiting' && calls.length > 0 && wasSeen(lastOf(calls)!)) calls.pop();
    const call: NextCall = {};
    // A push would make room for 17, and nearly all middleware calls once.
    if (calls.length === 0) layer.calls = [call];
    else calls.push(call);
    try {
      if (isRunning(context)) call.result = runMiddleware(context, index);
      else call.result = next(context, restFrom(index));
    } catch (error) {
      call.failure = { error };
      throw error;
    }
    if (!isThenable(call.result)) return call.result;
    call.promise = new WatchedPromise(call.result);
    if (state !== 'starting') follow(layer, call);
    return call.promise;
  }

  let returned: unknown;
  try {
    returned = middleware(context.message, runRest, { via: context.via });
  } catch (error) {
    if (layer.calls.some((call) => call.promise)) return waitFor(layer, Promise.reject(error));
    end(layer);
    throw error;
  }
  return afterReturn(layer, returned);
}

/** Apart from `callAndFollow`, whose frame is on the stack for each middleware of each nested send. */
function afterReturn(layer: Layer, returned: unknown): unknown {
  const { context, calls } = layer;
  const promise = lastOf(calls)?.promise;
  if (calls.length === 1 && promise && (returned === promise || !isThenable(returned))) {
    end(layer);
    return promise.reply;
  }
  return context.isAwaited || promise ? waitFor(layer, returned) : answerNow(layer, returned);
}

/** Under `request` and `requestAll`, where the last `next` gave a value, threw, or never came. */
function answerNow(layer: Layer, returned: unknown): unknown {
  const { context, middleware, calls } = layer;
  const failure = lastOf(calls)?.failure;
  const answered = lastOf(isThenable(returned) ? calls : calls.filter((call) => !call.failure));
  if (isThenable(returned)) {
    returned.then(undefined, (error) => {
      // The caller has that one already.
      if (!failure || error !== failure.error) reportOrThrow(context, error, middleware);
    });
  }
  if (answered === undefined) throw drop(layer, failure);
  end(layer);
  if (answered.failure) throw answered.failure.error;
  return answered.result;
}

/** Waits for the middleware, and for every `next` that it starts. */
function waitFor(layer: Layer, returned: unknown): Promise<unknown> {
  layer.context.goesOn = true;
  layer.state = 'waiting';
  for (const call of layer.calls) follow(layer, call);
  if (!isThenable(returned)) return drain(layer, []);
  // With an `await`, each waiting layer would hold a third more memory.
  return Promise.resolve(returned).then(
    () => afterSettling(layer, []),
    (error) => afterSettling(layer, [error]),
  );
}

function afterSettling(layer: Layer, errors: unknown[]): unknown {
  return layer.calls.some((call) => call.running) ? drain(layer, errors) : outcomeOf(layer, errors);
}

/** Waits for the calls that the middleware has left running. */
async function drain(layer: Layer, errors: unknown[]): Promise<unknown> {
  const { context, middleware, calls } = layer;
  const { cancellation } = context;
  layer.state = 'draining';
  for (const call of calls) {
    // Once the caller has gone, errors must not wait for a call that may never end.
    const { running } = call;
    if (running) await (cancellation ? Promise.race([running, cancellation.cancelled]) : running);
    if (!call.running) continue;
    followRejection(context, call.promise!, middleware);
    errors.push(cancellation!.reason);
  }
  return outcomeOf(layer, errors);
}

/** Takes on the duty to report the call's rejection. */
function follow(layer: Layer, call: NextCall): void {
  call.running = call.promise?.start().then(
    (value) => {
      call.running = undefined;
      call.result = value;
    },
    (error) => {
      call.running = undefined;
      call.failure = { error };
      call.isLate = layer.state !== 'waiting';
    },
  );
}

/** `errors` has what the middleware itself threw. */
function outcomeOf(layer: Layer, errors: unknown[]): unknown {
  const { context, middleware, calls } = layer;
  const last = lastOf(calls);
  end(layer);
  // A request has no reply to go on with, even if the middleware caught the error.
  if (errors.length === 0 && last?.failure && (context.isRequest || !wasSeen(last))) {
    errors.push(last.failure.error);
  }
  // The failure of a `next` that nobody looked at is a handler's. Beside a reply it cannot be thrown.
  const hasReply = context.isRequest && errors.length === 0;
  for (const { failure } of calls.filter((call) => !wasSeen(call))) {
    if (failure === undefined || errors.includes(failure.error)) continue;
    if (hasReply) reportLater(context, failure.error, middleware);
    else report(context, failure.error, middleware, errors);
  }
  // Among other errors, a repeat would no longer be known for one.
  const news = errors.filter((error) => !isRepeat(context, error));
  if (news.length > 0)
    throw asOneError(news, `in the middleware and handlers of ${context.info.label}`);
  if (errors.length > 0) throw errors[0];
  if (!context.isRequest) return context.handled;
  if (last === undefined) throw drop(layer, undefined);
  return last.result;
}

function end(layer: Layer): void {
  layer.state = layer.calls.length === 0 ? 'dropped' : 'done';
}

/** Returns the error for a request that is left without a reply. */
function drop(layer: Layer, swallowed: NextCall['failure']): unknown {
  const { context } = layer;
  layer.state = 'dropped';
  if (context.mustStop()) return reasonToStop(context);
  const fix = context.isAwaited
    ? 'It must call next() before its promise settles'
    : 'To await before next(), ask with requestAsync. Otherwise it must call next() before it returns';
  const error = new MessengerError(
    'REQUEST_DROPPED',
    `Middleware left ${context.info.label} without a reply. ${fix}, and let errors through.`,
  );
  return swallowed ? withCause(error, swallowed.error) : error;
}

/** What a `next` gives once the caller has been told of a drop. */
function afterDrop(context: SendContext): unknown {
  if (!context.isRequest) return refuse(context);
  return context.isAwaited ? Promise.resolve() : undefined;
}

function lastOf(calls: readonly NextCall[]): NextCall | undefined {
  return calls[calls.length - 1];
}
