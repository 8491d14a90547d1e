import { isPromise } from '../../core/checks.js';
import type { Message } from '../../core/index.js';
import {
  deliverNow,
  type Dispatcher,
  type SendContext,
  sendThroughPipeline,
  type SendTrace,
} from '../../core/seam.js';
import { joinTraces, NO_TRACE } from '../../tools/tracing/tracers.js';
import { follow } from './handlers.js';
import { Jobs } from './waiting.js';

/** Sends what arrives, and counts the async handlers that are still at it, for `close` to wait on. */
export class RunningHandlers {
  readonly jobs = new Jobs();

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly isClosing: () => boolean,
  ) {}

  send(message: Message): void {
    const { dispatcher } = this;
    sendThroughPipeline(dispatcher, dispatcher.routeOf(message), message, 'send', this.deliver);
  }

  private readonly deliver = (context: SendContext): boolean => {
    context.trace = joinTraces(this.trace, context.trace);
    return deliverNow(context);
  };

  private readonly trace: SendTrace = {
    ...NO_TRACE,
    watch: (_, task) => () => {
      const wasClosing = this.isClosing();
      const result = task();
      // A handler that has closed the link may be waiting for that.
      if (!isPromise(result) || this.isClosing() !== wasClosing) return result;
      this.jobs.start();
      return follow(result, () => this.jobs.end());
    },
  };
}
