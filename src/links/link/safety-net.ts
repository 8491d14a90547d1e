import { isPromise } from '../../core/checks.js';
import { deliverNow, type SendContext, type SendTrace } from '../../core/seam.js';
import { joinTraces, NO_TRACE } from '../../tools/tracing/tracers.js';
import type { LinkParts } from './link-parts.js';

/** With no `onError`, a stranger's odd field could make an async handler end the process. */
export function needsSafetyNet({ stranger, dispatcher }: LinkParts): boolean {
  return stranger !== undefined && dispatcher.settings.onError === undefined;
}

/** Runs the handlers of a message that has arrived. Where that is needed, the link gets their rejections. */
export function deliverArrival(
  link: LinkParts,
  context: SendContext,
  { steps, mayRepeat }: Pick<SendContext, 'steps' | 'mayRepeat'> = context,
): boolean {
  if (needsSafetyNet(link)) {
    const report = (error: unknown): void => link.report(error, 'incoming', context.message);
    const net: SendTrace = {
      ...NO_TRACE,
      watch: (_, task) => () => {
        const result = task();
        return isPromise(result) ? result.catch(report) : result;
      },
    };
    context.trace = joinTraces(net, context.trace);
  }
  return deliverNow(context, steps, mayRepeat);
}
