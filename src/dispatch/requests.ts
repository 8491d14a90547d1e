import { checkIsRequest } from '../classes/arguments.js';
import type { MessageBase } from '../classes/message-types.js';
import { MessengerError } from '../errors/messenger-error.js';
import { readOptions, type Rules, SIGNAL, TIMEOUT } from '../errors/options.js';
import { attemptAll } from '../errors/several.js';
import { isThenable } from '../errors/values.js';
import { isResponder, type Step } from '../routing/matching.js';
import type { Dispatcher, Question } from './dispatcher.js';
import { accepts, activeSubscriber, type TakenMethods, taskFor } from './invoke.js';
import { awaitWithin, runPipeline } from './pipeline.js';
import type { RequestAsyncOptions, Via } from './public-types.js';
import { followRejection, reportRejection } from './reporting.js';
import { isRunawayEcho } from './runaway.js';
import { SendContext } from './send-context.js';
import { resume } from './settling.js';

const RULES: Rules = { signal: SIGNAL, timeout: TIMEOUT };

type Ask = () => unknown;

export function request(dispatcher: Dispatcher, message: MessageBase): unknown {
  const send = contextOf(dispatcher, message, 'request');
  const intercept = interceptorsOf(send);
  return runPipeline(send, () => intercept(() => askNearest(send)));
}

export function requestAll(dispatcher: Dispatcher, message: MessageBase): unknown[] {
  const send = contextOf(dispatcher, message, 'requestAll');
  const intercept = interceptorsOf(send);
  // Middleware may ask more than once, and even after the caller has gone.
  const rounds: unknown[][] = [];
  const askRound = (): unknown[] => {
    const replies: unknown[] = [];
    rounds.push(replies);
    try {
      return askAll(send, intercept, replies);
    } finally {
      if (send.level.isSettled) reportUngiven(send, replies);
    }
  };
  let given: unknown;
  try {
    given = runPipeline(send, askRound);
    return given as unknown[];
  } finally {
    for (const replies of rounds) if (replies !== given) reportUngiven(send, replies);
  }
}

/** A promise among the replies that the caller does not get is treated as a handler's. */
function reportUngiven(send: SendContext, replies: readonly unknown[]): void {
  for (const reply of replies.filter(isThenable)) followRejection(send.dispatcher, reply, send);
}

export function requestAsync(
  dispatcher: Dispatcher,
  message: MessageBase,
  given: RequestAsyncOptions | undefined,
): Promise<unknown> {
  const send = contextOf(dispatcher, message, 'requestAsync');
  const limits = readOptions('requestAsync', RULES, given);
  const intercept = interceptorsOf(send);
  return awaitWithin(send, limits, (resolve, reject) => {
    new Promise((answer) => answer(intercept(() => askNearest(send)))).then(resolve, reject);
  });
}

function contextOf(dispatcher: Dispatcher, message: MessageBase, via: Via): SendContext {
  const route = dispatcher.routeOf(message);
  checkIsRequest(route.info);
  return new SendContext(dispatcher, route, message, via);
}

/** A function that asks through the interceptors that there are now, oldest outermost. */
function interceptorsOf(send: SendContext): (ask: Ask) => unknown {
  const interceptors = send.dispatcher.interceptors.around(send.info);
  return function intercept(ask: Ask, index = 0): unknown {
    send.throwIfOver();
    if (index === interceptors.length) return ask();
    const interceptor = interceptors[index]!.activeFunction;
    const next = (): unknown => resume(send, () => intercept(ask, index + 1));
    if (interceptor === undefined) return next();
    send.mayResume = true;
    return unlessRunaway(send, interceptor(send.message, next));
  };
}

function askNearest(send: SendContext): unknown {
  const { info, message } = send;
  const { taken } = send.newDelivery();
  for (let specificity = info.ancestry.length; specificity > 0; specificity--) {
    const responders = send.steps
      .filter((step) => step.specificity === specificity && willAnswer(step, message, taken))
      // A later responder's filter may have ended an earlier one.
      .filter(activeSubscriber);
    if (responders.length === 1) return ask(send, responders[0]!);
    if (responders.length > 1) {
      throw new MessengerError(
        'SEVERAL_RESPONDERS',
        `${info.label} has ${responders.length} responders. Keep one, or use requestAll.`,
      );
    }
  }
  const remoteReply = send.isAwaited ? send.dispatcher.askElsewhere?.(send) : undefined;
  if (remoteReply === undefined) throw noResponder(send);
  return remoteReply;
}

function askAll(
  send: SendContext,
  intercept: (ask: Ask) => unknown,
  replies: unknown[],
): unknown[] {
  const { taken } = send.newDelivery();
  attemptAll(send.steps, (step) => {
    if (send.isOver || !willAnswer(step, send.message, taken)) return;
    try {
      replies.push(intercept(() => ask(send, step)));
    } catch (error) {
      // Among the other errors it would be reported.
      if (!send.isOver || !isRunawayEcho(error)) throw error;
    }
  });
  return replies;
}

function willAnswer(step: Step, message: MessageBase, taken: TakenMethods | undefined): boolean {
  const subscriber = isResponder(step) ? activeSubscriber(step) : undefined;
  return subscriber !== undefined && accepts(step, subscriber, message, taken);
}

function ask(send: SendContext, step: Step): unknown {
  // An interceptor may ask again after the responder has ended.
  if (activeSubscriber(step) === undefined) throw noResponder(send);
  return unlessRunaway(send, taskFor(step, send.message, send.trace)());
}

/** A reply that was made in a runaway is not given. If it is a promise, its error is not lost. */
function unlessRunaway(send: SendContext, reply: unknown): unknown {
  const { runaway } = send.dispatcher.guard;
  if (runaway === undefined) return reply;
  reportRejection(send.dispatcher, reply, send);
  throw runaway.echo;
}

const requestsByError = new WeakMap<object, MessageBase>();

export function noResponder({ info, message }: Question): MessengerError {
  const error = new MessengerError(
    'NO_RESPONDER',
    `${info.label} has no responder. Use respond, or listen with @responds. Paused and filtered-out ones do not count, and only requestAsync crosses a bridge.`,
  );
  requestsByError.set(error, message);
  return error;
}

/** False if it only passed through this request's responder, which had asked something else. */
export function isNoResponderFor(error: unknown, request: MessageBase): boolean {
  return requestsByError.get(error as object) === request;
}
