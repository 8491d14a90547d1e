import { checkIsRequest } from '../classes/arguments.js';
import type { MessageBase } from '../classes/message-types.js';
import { MessengerError } from '../errors/messenger-error.js';
import { attemptAll } from '../errors/several.js';
import { isResponder, type Step } from '../routing/matching.js';
import type { Dispatcher } from './dispatcher.js';
import { accepts, activeSubscriber, type TakenMethods, taskFor } from './invoke.js';
import { runPipeline } from './pipeline.js';
import { SendContext } from './send-context.js';

export function request(
  dispatcher: Dispatcher,
  message: MessageBase,
  via: 'request' | 'requestAll',
): unknown {
  const route = dispatcher.routeOf(message);
  checkIsRequest(route.info);
  const send = new SendContext(dispatcher, route, message, via);
  let answer: { reply: unknown } | undefined;
  runPipeline(send, () => {
    answer = { reply: via === 'request' ? askNearest(send) : askAll(send) };
    return answer.reply;
  });
  if (dispatcher.guard.runaway) throw dispatcher.guard.runaway;
  if (answer !== undefined) return answer.reply;
  throw new MessengerError(
    'REQUEST_DROPPED',
    `Middleware left ${route.info.label} without a reply. It must call next() before it returns, and let errors through.`,
  );
}

function askNearest(send: SendContext): unknown {
  const { info, message, trace } = send;
  const { taken } = send.newDelivery();
  for (let specificity = info.ancestry.length; specificity > 0; specificity--) {
    const responders = send.steps
      .filter((step) => step.specificity === specificity && willAnswer(step, message, taken))
      // A later responder's filter may have ended an earlier one.
      .filter(activeSubscriber);
    if (responders.length === 1) return taskFor(responders[0]!, message, trace)();
    if (responders.length > 1) {
      throw new MessengerError(
        'SEVERAL_RESPONDERS',
        `${info.label} has ${responders.length} responders. Keep one, or use requestAll.`,
      );
    }
  }
  throw new MessengerError(
    'NO_RESPONDER',
    `${info.label} has no responder. Use respond, or listen with @responds. Paused and filtered-out ones do not count.`,
  );
}

function askAll(send: SendContext): unknown[] {
  const { dispatcher, message, trace } = send;
  const { taken } = send.newDelivery();
  const replies: unknown[] = [];
  attemptAll(send.steps, (step) => {
    if (dispatcher.guard.runaway || !willAnswer(step, message, taken)) return;
    replies.push(taskFor(step, message, trace)());
  });
  return replies;
}

function willAnswer(step: Step, message: MessageBase, taken: TakenMethods | undefined): boolean {
  const subscriber = isResponder(step) ? activeSubscriber(step) : undefined;
  return subscriber !== undefined && accepts(step, subscriber, message, taken);
}
