import { activeSubscriber, type Step, type Subscriber } from '../../core/seam.js';
import { passiveHandlers } from '../../extras/passive.js';

/** Undefined if the step has ended or paused, or only passes the message to a bridge or a stream. */
export function handlerOf(step: Step): Subscriber | undefined {
  const subscriber = activeSubscriber(step);
  return subscriber && !passiveHandlers.has(subscriber.target) ? subscriber : undefined;
}
