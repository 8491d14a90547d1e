// The life of every send but a plain one: it starts, may go on after awaits, and settles.
import { Cancellation } from './cancellation.js';
import { isObject } from './checks.js';
import { checkIsRequest } from './classes/arguments.js';
import type { ClassInfo } from './classes/class-info.js';
import type { MessageBase } from './classes/message-types.js';
import type { Dispatcher } from './dispatcher.js';
import { loopBehind, OpenSend } from './loop-guard.js';
import type { Observers } from './observers.js';
import { type HandlerFailure, isRepeat, reportLater, reportLoop } from './reporting.js';
import type { Step } from './routing/matching.js';
import { type Route, routeOf } from './routing/routes.js';
import { throwAll } from './several-errors.js';
import { reasonOf } from './subscriptions/signals.js';
import type { RequestAsyncOptions, Via } from './types.js';

/** A part of a send. */
export type Work = (context: SendContext) => unknown;

/** Takes the outcome of a part of a send: its result, or what it threw. */
export type End = (result: unknown, thrown?: readonly unknown[]) => void;

const NO_ERRORS: readonly unknown[] = [];

/** One send, with the subscriptions and middleware as they were when it began. */
export class SendContext {
  readonly info: ClassInfo;
  readonly steps: readonly Step[];
  readonly mayRepeat: boolean;
  readonly middleware: Dispatcher['middleware']['all'];
  readonly interceptors: Dispatcher['interceptors']['all'];
  readonly openSend: OpenSend;
  observers: Observers | undefined = undefined;
  /** Set if the caller gave a signal or a timeout. */
  cancellation: Cancellation | undefined = undefined;
  /** It stays true if a handler fails and middleware catches that. */
  handled = false;
  /** The handlers' errors in the last pass of `sendAsync`, wherever else they went. */
  handlerFailures: HandlerFailure[] | undefined = undefined;
  /** Whether a send whose caller does not wait may yet go on after an await. */
  goesOn = false;
  /** Settles the caller's promise, if it has one. */
  end: End | undefined = undefined;
  /** How often a `next` has been refused. */
  refusals = 0;

  constructor(
    readonly dispatcher: Dispatcher,
    readonly message: MessageBase,
    readonly via: Via,
    /** What the middleware is around. */
    readonly work: Work,
    route: Pick<Route, 'info' | 'fixedSteps' | 'mayRepeat'> = routeOf(dispatcher, message),
    readonly rethrow = false,
  ) {
    if (this.isRequest) checkIsRequest(route.info);
    this.info = route.info;
    this.steps = route.fixedSteps;
    this.mayRepeat = route.mayRepeat;
    this.middleware = dispatcher.middleware.all;
    this.interceptors = dispatcher.interceptors.all;
    this.openSend = new OpenSend(dispatcher.guard, route.info, this.isRequest || rethrow);
  }

  get isRequest(): boolean {
    return this.via === 'request' || this.via === 'requestAsync' || this.via === 'requestAll';
  }

  /** Whether the caller always gets a promise. */
  get isAwaited(): boolean {
    return this.via === 'sendAsync' || this.via === 'requestAsync';
  }

  /** Whether an abort, a timeout or a loop forbids starting anything more. */
  mustStop(): boolean {
    return this.cancellation?.isCancelled === true || this.openSend.mustStop();
  }

  /** Runs more of the send, which may have left the stack or even settled since it began. */
  resume(work: Work): unknown {
    const { openSend, observers } = this;
    if (openSend.isOnStack) return work(this);
    const rest = observers?.around('aroundResume', () => work(this)) ?? work;
    openSend.noteWait();
    if (openSend.isOpen || this.cancellation?.isCancelled) return openSend.run(rest, this);
    // The caller has its outcome, so a loop that starts here surfaces here.
    this.goesOn = true;
    return runNow(this, rest);
  }
}

/** Runs a send for a caller that takes the outcome at once. */
export function runNow(context: SendContext, work: Work): unknown {
  const { openSend } = context;
  let result: unknown = false;
  try {
    if (openSend.open()) result = openSend.run(observed(context, work), context);
  } catch (error) {
    return settle(context, [error], false);
  }
  // Unless the send goes on after an await, the caller gets the responder's own promise.
  if (!context.goesOn || !isOrdinaryPromise(result)) return settle(context, NO_ERRORS, result);
  const promise = promiseOfSettling(context);
  endAfter(result, context.end!);
  return promise;
}

/**
 * Runs a send for a caller that waits, but only until an abort or a timeout. The work returns a
 * promise, or nothing if it will call `context.end` itself.
 */
export function runAwaited(
  context: SendContext,
  work: Work,
  limits?: RequestAsyncOptions,
): Promise<unknown> {
  if (limits?.signal?.aborted) return Promise.reject(reasonOf(limits.signal));
  if (limits?.signal || limits?.timeout !== undefined)
    context.cancellation = new Cancellation(limits, context.info.label);
  const promise = promiseOfSettling(context);
  const { openSend } = context;
  let outcome: unknown = false;
  try {
    if (openSend.open()) outcome = openSend.run(observed(context, work), context);
    tellOnErrorOfLoop(context);
  } catch (error) {
    outcome = Promise.reject(error);
  }
  if (outcome !== undefined) endAfter(Promise.resolve(outcome), context.end!);
  return promise;
}

/** At once, since handlers that start the loop again may keep this send from ever settling. */
function tellOnErrorOfLoop(context: SendContext): void {
  const { openSend } = context;
  const loop = openSend.stoppedBy;
  if (loop?.goesToOnError) throwAll(reportLoop(context, loop, openSend));
}

export function endAfter(outcome: Promise<unknown>, end: End): void {
  outcome.then(end, (error) => end(false, [error]));
}

function observed(context: SendContext, work: Work): Work {
  const { startObservers } = context.dispatcher;
  // One that goes on has begun already.
  return startObservers === undefined || context.goesOn ? work : startObservers(context, work);
}

/** The caller's promise, which `context.end` settles. */
function promiseOfSettling(context: SendContext): Promise<unknown> {
  const { cancellation } = context;
  const promise: Promise<unknown> = new Promise((resolve, reject) => {
    context.end = (result, thrown = NO_ERRORS) => {
      const hasCallerGone = cancellation?.isCancelled;
      cancellation?.release();
      if (hasCallerGone) reject(cancellation.reason);
      try {
        resolve(settle(context, thrown, result));
      } catch (error) {
        // A loop surfaces at its outermost send, so inside it a rejection need not be handled.
        if (loopBehind(error) !== undefined) promise.catch(() => {});
        if (hasCallerGone) reportLater(context, error);
        else reject(error);
      }
    };
  });
  // At once, since a handler may never end, and a loop's error must not wait for it.
  void cancellation?.cancelled.then(context.end);
  return promise;
}

/** Returns the result, or throws what is left for the caller. */
function settle(context: SendContext, thrown: readonly unknown[], result: unknown): unknown {
  const { openSend, handlerFailures, observers } = context;
  openSend.close();
  if (openSend.stoppedBy === undefined && thrown.length === 0 && !handlerFailures) {
    observers?.notify('onEnd', thrown);
    return result;
  }

  const loop = openSend.loopAmong([
    ...thrown,
    ...(handlerFailures ?? []).map(({ error }) => error),
  ]);
  const news = thrown.filter((error) => !isRepeat(context, error));
  const errors = reportLoop(context, loop, openSend, news);
  observers?.notify('onEnd', errors);
  throwAll(errors);
  if (loop === undefined) throwAll(thrown);
  else loop.tellInnerCaller(context);
  return result;
}

/** Whether another promise can take its place: it has no `cancel` method or the like. */
function isOrdinaryPromise(value: unknown): value is Promise<unknown> {
  const isNative = isObject(value) && Object.getPrototypeOf(value) === Promise.prototype;
  return isNative && Object.keys(value).length === 0;
}
