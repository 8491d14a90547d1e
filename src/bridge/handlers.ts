// What a bridge has to know about the handlers of a message.
import {
  activeSubscriber,
  type ClassInfo,
  handledBy,
  passiveHandlers,
  type Step,
} from '../seam.js';

/** Whether a step that is about to run counts as handling: a logger, a bridge or a stream does not. */
export function isOfApplication(step: Step, sent: ClassInfo): boolean {
  const subscriber = activeSubscriber(step);
  if (subscriber === undefined || passiveHandlers.has(subscriber.target)) return false;
  const classes = [step.subscribed, step.method && handledBy(step.method, sent)];
  return classes.some((info) => info !== undefined && info.ancestry.length > 1);
}
