import { attemptAll } from '../errors/several.js';
import { compareSteps, stepsOf } from '../routing/matching.js';
import type { StoredSubscription } from '../subscriptions/stored-subscription.js';
import type { Dispatcher } from './dispatcher.js';
import { sendInFull } from './send.js';

/**
 * Delivers the retained messages to a new subscription. A decorator's `replay` decides for its
 * method, and `byDefault` for the other handlers.
 */
export function replay(
  dispatcher: Dispatcher,
  subscription: StoredSubscription,
  byDefault: boolean,
): void {
  const { retained } = dispatcher;
  try {
    attemptAll(retained.list(subscription.classes), ([info, message]) => {
      // An earlier handler may have ended the subscription, or replaced or forgotten the message.
      if (subscription.closed || !retained.has(info, message)) return;
      const steps = stepsOf(subscription, info)
        .filter((step) => step.method?.replay ?? byDefault)
        .sort(compareSteps);
      if (steps.length === 0) return;
      sendInFull(dispatcher, { info, steps, mayRepeat: true }, message, 'replay');
    });
  } catch (error) {
    // The caller gets no handle, so nothing may stay subscribed.
    subscription.unsubscribe();
    throw error;
  }
}
