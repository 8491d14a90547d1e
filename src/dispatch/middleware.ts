// The chain of middleware. docs/api.md has the rules for middleware that returns a promise.
import { MessengerError, withCause } from '../errors/messenger-error.js';
import { throwAll } from '../errors/several.js';
import { isThenable } from '../errors/values.js';
import { NextCall } from './next-call.js';
import type { Middleware } from './public-types.js';
import { type ErrorSource, followRejection, report, reportRejection } from './reporting.js';
import type { SendContext } from './send-context.js';
import { resume } from './settling.js';

/** The oldest is outermost. Middleware sees a result but cannot replace it. */
export function runMiddleware(send: SendContext, work: () => unknown, index = 0): unknown {
  if (index === send.middleware.length) return work();
  const middleware = send.middleware[index]!.activeFunction;
  const rest = (): unknown => runMiddleware(send, work, index + 1);
  if (middleware === undefined) return rest();
  if (send.isRequest || send.isAwaited) return new Layer(send, middleware, rest).run();

  // Nobody waits for `send` or `retain`, so a late `next` still delivers.
  let result: unknown;
  const next = (): unknown => (result = resume(send, rest));
  const returned = middleware(send.message, next, { via: send.via });
  reportRejection(send.dispatcher, returned, sourceOf(send, middleware));
  return result;
}

/** One middleware's part in a send whose caller wants an outcome. */
class Layer {
  private readonly calls: NextCall[] = [];
  /**
   * `starting` while the middleware is first called. If the caller has to wait, `waiting` until the
   * middleware has ended, and `draining` until its calls have. At last `done` or `dropped`.
   */
  private state: 'starting' | 'waiting' | 'draining' | 'done' | 'dropped' = 'starting';

  constructor(
    private readonly send: SendContext,
    private readonly middleware: Middleware,
    private readonly rest: () => unknown,
  ) {}

  run(): unknown {
    const { send, calls, middleware } = this;
    let returned: unknown;
    try {
      returned = middleware(send.message, () => this.next(), { via: send.via });
    } catch (error) {
      if (calls.some((call) => call.promise)) return this.wait(Promise.reject(error));
      this.state = calls.length === 0 ? 'dropped' : 'done';
      throw error;
    }
    const last = calls[calls.length - 1];
    const isPassedOn = !isThenable(returned) || returned === last?.promise;
    if (calls.length === 1 && last!.promise && isPassedOn) return this.finish(last!.result);
    return send.isAwaited || last?.promise ? this.wait(returned) : this.answerNow(returned);
  }

  private next(): unknown {
    const { send, state } = this;
    if (state === 'dropped' || (send.isOver && !send.isRequest)) return nothingRan(send);
    const rest = (): unknown => {
      send.throwIfOver();
      return resume(send, this.rest);
    };
    if (state === 'done') return rest();
    const call = new NextCall();
    this.calls.push(call);
    const result = call.run(rest);
    if (state !== 'starting') this.follow(call);
    return result;
  }

  private finish(result: unknown): unknown {
    this.state = 'done';
    return result;
  }

  /** Under `request` and `requestAll`, where the last `next` gave a value, threw, or never came. */
  private answerNow(returned: unknown): unknown {
    const { send, calls } = this;
    const last = calls[calls.length - 1];
    const isAsync = isThenable(returned);
    const answered = isAsync ? last : calls.filter((call) => !call.failure).pop();
    if (isAsync) {
      followRejection(send.dispatcher, returned, sourceOf(send, this.middleware), last?.failure);
    }
    if (answered === undefined) throw this.drop(last?.failure);
    this.state = 'done';
    if (answered.failure) throw answered.failure.error;
    return answered.result;
  }

  /** Waits for the middleware, and for every `next` that it starts. */
  private async wait(returned: unknown): Promise<unknown> {
    const { send, calls } = this;
    const errors: unknown[] = [];
    send.mayResume = true;
    this.state = isThenable(returned) ? 'waiting' : 'draining';
    for (const call of calls) this.follow(call);
    try {
      if (isThenable(returned)) await returned;
    } catch (error) {
      errors.push(error);
    }
    this.state = 'draining';
    for (const call of calls) await call.ended;

    const last = calls[calls.length - 1];
    this.state = last === undefined ? 'dropped' : 'done';
    // A request has no reply to go on with, even if the middleware caught the error.
    if (errors.length === 0 && last?.failure && (send.isRequest || !last.wasSeen)) {
      errors.push(last.failure.error);
    }
    this.addUnseenErrors(errors);
    // An echo among other errors would no longer be known for one.
    throwAll(send.withoutEchoes(errors));
    throwAll(errors);
    if (!send.isRequest) return send.handled;
    if (last === undefined) throw this.drop(undefined);
    return last.result;
  }

  private follow(call: NextCall): void {
    call.follow(() => this.state === 'waiting');
  }

  /** The failure of a `next` that nobody looked at is treated as a handler's. */
  private addUnseenErrors(errors: unknown[]): void {
    const { send } = this;
    const source = sourceOf(send, this.middleware);
    // A reply is still a reply, so there the error has to go another way.
    const hasReply = send.isRequest && errors.length === 0;
    for (const { failure, wasSeen } of this.calls) {
      if (failure === undefined || wasSeen || errors.includes(failure.error)) continue;
      if (hasReply) followRejection(send.dispatcher, Promise.reject(failure.error), source);
      else report(send.dispatcher, failure.error, source, errors);
    }
  }

  /** Returns the error for a request that is left without a reply. */
  private drop(swallowed: NextCall['failure']): MessengerError {
    const { send } = this;
    this.state = 'dropped';
    send.throwIfOver();
    const fix = send.isAwaited
      ? 'It must call next() before its promise settles'
      : 'To await before next(), ask with requestAsync. Otherwise it must call next() before it returns';
    const error = new MessengerError(
      'REQUEST_DROPPED',
      `Middleware left ${send.info.label} without a reply. ${fix}, and let errors through.`,
    );
    return swallowed ? withCause(error, swallowed.error) : error;
  }
}

function nothingRan(send: SendContext): unknown {
  if (!send.isAwaited) return undefined;
  return Promise.resolve(send.isRequest ? undefined : false);
}

function sourceOf({ message, trace, cancellation }: SendContext, listener: object): ErrorSource {
  return { message, listener, trace, cancellation };
}
