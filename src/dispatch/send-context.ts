import type { ClassInfo } from '../classes/class-info.js';
import type { MessageBase } from '../classes/message-types.js';
import type { Step } from '../routing/matching.js';
import type { Route } from '../routing/route.js';
import type { Wrapper } from '../subscriptions/wrappers.js';
import type { Delivery } from './deliver.js';
import type { Dispatcher } from './dispatcher.js';
import type { Middleware, Via } from './public-types.js';
import type { SendTrace } from './tracer.js';

/** One send on its way through the pipeline, with the subscriptions as they were when it began. */
export class SendContext {
  readonly info: ClassInfo;
  readonly steps: readonly Step[];
  readonly middleware: readonly Wrapper<Middleware>[];
  trace: SendTrace | undefined = undefined;

  private readonly mayRepeat: boolean;

  constructor(
    readonly dispatcher: Dispatcher,
    route: Pick<Route, 'info' | 'steps' | 'mayRepeat'>,
    readonly message: MessageBase,
    readonly via: Via,
  ) {
    this.info = route.info;
    // A copy, since middleware may subscribe before it delivers (rule 8).
    this.steps = route.steps.slice();
    this.mayRepeat = route.mayRepeat;
    // Middleware saw a replayed message when it was retained.
    this.middleware = via === 'replay' ? [] : dispatcher.middleware.all;
  }

  /** A new one each time, since middleware may deliver more than once. */
  newDelivery(): Delivery {
    const taken = this.mayRepeat ? new Map() : undefined;
    return { taken, trace: this.trace };
  }
}
