// What a bridge has to know about the handlers of a message: whose they are, and when they end.
import { type ClassInfo, handledBy, type Step } from '../../core/seam.js';
import { handlerOf } from '../../tools/tracing/handler-of.js';

/** Whether a step that is about to run counts as handling: a logger, a bridge or a stream does not. */
export function isOfApplication(step: Step, sent: ClassInfo): boolean {
  if (handlerOf(step) === undefined) return false;
  const classes = [step.subscribed, step.method && handledBy(step.method, sent)];
  return classes.some((info) => info !== undefined && info.ancestry.length > 1);
}

/** The result takes the promise's place, so that a rejection which nobody handles still shows. */
export function follow(
  promise: PromiseLike<unknown>,
  onEnd: (hasFailed: boolean) => void,
): Promise<unknown> {
  return Promise.resolve(promise).then(
    (value) => {
      onEnd(false);
      return value;
    },
    (error) => {
      onEnd(true);
      throw error;
    },
  );
}
