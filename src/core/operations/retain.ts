// Retaining messages, and replaying them to new subscriptions.
import type { MessageBase } from '../classes/message-types.js';
import { attemptAll } from '../errors/several.js';
import { runNow, SendContext } from '../pipeline/send-context.js';
import { compareSteps, type Step, stepsOf } from '../routing/matching.js';
import type { Dispatcher } from '../state/dispatcher.js';
import type { StoredSubscription } from '../subscriptions/stored-subscription.js';
import { deliverNow, sendThroughPipeline } from './send.js';

export function retain(dispatcher: Dispatcher, message: MessageBase): boolean {
  const firstNewcomer = dispatcher.store.nextOrder;
  const route = dispatcher.routeOf(message);
  return sendThroughPipeline(dispatcher, route, message, 'retain', (context) => {
    if (dispatcher.isDisposed) return false;
    const { steps, mayRepeat } = dispatcher.routeOfClass(context.info);
    dispatcher.retained.keep(context.info, message);
    // Those that came while middleware held the message back were too early for its replay.
    const due = steps.filter(
      (step) => step.subscription.order < firstNewcomer || wantsReplay(step),
    );
    return deliverNow(context, due, mayRepeat);
  });
}

/** Delivers the retained messages to the handlers of a new subscription that want them. */
export function replay(dispatcher: Dispatcher, subscription: StoredSubscription): void {
  const { retained } = dispatcher;
  try {
    attemptAll(retained.list(subscription.classes), ([info, message]) => {
      // An earlier handler may have ended the subscription, or replaced or forgotten the message.
      if (subscription.closed || !retained.has(info, message)) return;
      const fixedSteps = stepsOf(subscription, info).filter(wantsReplay).sort(compareSteps);
      if (fixedSteps.length === 0) return;
      const route = { info, fixedSteps, mayRepeat: true };
      // Without middleware, which saw the message when it was retained.
      runNow(new SendContext(dispatcher, route, message, 'replay', deliverNow), deliverNow);
    });
  } catch (error) {
    // The caller gets no handle, so nothing may stay subscribed.
    subscription.unsubscribe();
    throw error;
  }
}

function wantsReplay({ subscription, method }: Step): boolean {
  return method?.replay ?? subscription.replay;
}
