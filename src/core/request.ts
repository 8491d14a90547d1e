// `request`, `requestAsync` and `requestAll`: finding the responder, and asking it through the interceptors.
import { isThenable, readOptions, type Rules, SIGNAL, TIMEOUT } from './checks.js';
import type { MessageBase } from './classes/message-types.js';
import type { Dispatcher } from './dispatcher.js';
import { MessengerError } from './errors.js';
import { activeSubscriber, invoke, isResponder, type TakenMethods, takes } from './invoke.js';
import { loopBehind } from './loop-guard.js';
import { runMiddleware } from './middleware.js';
import { next } from './next.js';
import type { ObservedSend } from './observers.js';
import { errorOf, followRejection, type HandlerFailure, reportRejection } from './reporting.js';
import type { Step } from './routing/matching.js';
import { runAwaited, runNow, SendContext, type Work } from './send-context.js';
import type { RequestAsyncOptions } from './types.js';

const RULES: Rules = { signal: SIGNAL, timeout: TIMEOUT };

export function request(dispatcher: Dispatcher, message: MessageBase): unknown {
  return runNow(new SendContext(dispatcher, message, 'request', ask), runMiddleware);
}

export function requestAsync(
  dispatcher: Dispatcher,
  message: MessageBase,
  given: RequestAsyncOptions | undefined,
): Promise<unknown> {
  const context = new SendContext(dispatcher, message, 'requestAsync', askForPromise);
  return runAwaited(context, runMiddleware, readOptions('requestAsync', RULES, given));
}

export function requestAll(dispatcher: Dispatcher, message: MessageBase): unknown[] {
  // Middleware may ask more than once, and even after the caller has gone.
  const rounds: unknown[][] = [];
  let given: unknown;
  let hasReturned = false;
  // A promise among the replies that the caller does not get is treated as a handler's.
  const reportUngiven = (): void => {
    const ungiven = rounds.splice(0).filter((replies) => replies !== given);
    for (const reply of ungiven.flat().filter(isThenable)) followRejection(context, reply);
  };
  const work = (): unknown[] => {
    const replies: unknown[] = [];
    try {
      askAll(context, replies);
      return replies;
    } finally {
      rounds.push(replies);
      if (hasReturned) reportUngiven();
    }
  };
  const context = new SendContext(dispatcher, message, 'requestAll', work);
  try {
    given = runNow(context, runMiddleware);
    return given as unknown[];
  } finally {
    hasReturned = true;
    reportUngiven();
  }
}

function ask(context: SendContext): unknown {
  return intercept(context, askNearest);
}

/** Not an async function, which would take two more turns to pass on the responder's promise. */
function askForPromise(context: SendContext): Promise<unknown> {
  try {
    return Promise.resolve(intercept(context, askNearest));
  } catch (error) {
    return Promise.reject(error);
  }
}

function askNearest(context: SendContext): unknown {
  const { info, message, steps } = context;
  const taken: TakenMethods | undefined = context.mayRepeat ? new Map() : undefined;
  for (let specificity = info.ancestry.length; specificity > 0; specificity--) {
    const responders = steps
      .filter((step) => step.specificity === specificity && willAnswer(step, message, taken))
      // A later responder's filter may have ended an earlier one.
      .filter(activeSubscriber);
    if (responders.length > 1) {
      throw new MessengerError(
        'SEVERAL_RESPONDERS',
        `${info.label} has ${responders.length} responders. Keep one, or use requestAll.`,
      );
    }
    if (responders.length === 1) return invoke(responders[0]!, message, context.observers);
  }
  const extension = context.dispatcher.lastWith('askElsewhere');
  if (!context.isAwaited || extension === undefined) throw noResponder(context);
  return extension.askElsewhere!(context);
}

function askAll(context: SendContext, replies: unknown[]): void {
  const { message, steps, observers } = context;
  const taken: TakenMethods | undefined = context.mayRepeat ? new Map() : undefined;
  const failures: HandlerFailure[] = [];
  for (const step of steps) {
    const listener = step.subscription.target;
    const askStep = (): unknown => {
      // An interceptor may ask again after the responder has ended.
      if (activeSubscriber(step) === undefined) throw noResponder(context);
      return invoke(step, message, observers);
    };
    try {
      if (!context.mustStop() && willAnswer(step, message, taken))
        replies.push(intercept(context, askStep));
    } catch (error) {
      // Among the other errors, a loop's would be reported again.
      if (loopBehind(error) === undefined || !context.mustStop())
        failures.push({ error, listener, method: step.method });
    }
  }
  if (failures.length > 0) throw errorOf(message, failures);
}

function willAnswer(step: Step, message: MessageBase, taken: TakenMethods | undefined): boolean {
  return isResponder(step) && takes(step, message, taken);
}

export function noResponder({ info }: ObservedSend): MessengerError {
  return new MessengerError(
    'NO_RESPONDER',
    `${info.label} has no responder. Use respond, or listen with @responds. Paused and filtered-out ones do not count, and only requestAsync crosses a bridge.`,
  );
}

/** Asks through the interceptors, oldest outermost. What one returns is the reply. */
function intercept(context: SendContext, ask: Work, index = 0): unknown {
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
