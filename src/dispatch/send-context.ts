import type { ClassInfo } from '../classes/class-info.js';
import type { MessageBase } from '../classes/message-types.js';
import type { Step } from '../routing/matching.js';
import type { Route } from '../routing/route.js';
import type { Wrapper } from '../subscriptions/wrappers.js';
import type { Cancellation } from './cancellation.js';
import type { Delivery } from './deliver.js';
import type { Dispatcher } from './dispatcher.js';
import { Level } from './level.js';
import type { Middleware, Via } from './public-types.js';
import { isRunawayEcho } from './runaway.js';
import type { SendTrace } from './tracer.js';

/** One send on its way through the pipeline, with the subscriptions as they were when it began. */
export class SendContext {
  readonly info: ClassInfo;
  readonly steps: readonly Step[];
  readonly middleware: readonly Wrapper<Middleware>[];
  readonly level: Level;
  trace: SendTrace | undefined = undefined;
  /** Set if the caller gave a signal or a timeout. */
  cancellation: Cancellation | undefined = undefined;
  /** Whether a handler took the message. It stays true if one fails and middleware catches that. */
  handled = false;
  /** Whether a plain `request` may go on after it has returned its promise. */
  mayResume = false;
  /** Set by a caller that wants the handlers' errors of the last pass, wherever else they go. */
  handlerErrors: unknown[] | undefined = undefined;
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
    this.middleware = via === 'replay' ? [] : dispatcher.middleware.around(route.info);
    this.level = new Level(dispatcher.guard, route.info);
  }

  get isRequest(): boolean {
    return this.via === 'request' || this.via === 'requestAsync' || this.via === 'requestAll';
  }

  /** Whether the caller always gets a promise. */
  get isAwaited(): boolean {
    return this.via === 'sendAsync' || this.via === 'requestAsync';
  }

  /** Whether an abort, a timeout or a runaway means that nothing more may start. */
  get isOver(): boolean {
    return this.level.runaway !== undefined || this.cancellation?.isCancelled === true;
  }

  /** For a request, which cannot just stop: it has no reply to give. */
  throwIfOver(): void {
    if (this.cancellation?.isCancelled) throw this.cancellation.reason;
    const { runaway } = this.level;
    if (runaway !== undefined) throw runaway.echo;
  }

  /** Leaves out what only repeats an abort, a timeout or a runaway. */
  withoutEchoes(errors: readonly unknown[]): unknown[] {
    return errors.filter((error) => !isRunawayEcho(error) && !this.cancellation?.isEcho(error));
  }

  /** A new one each time, since middleware may deliver more than once. */
  newDelivery(): Delivery {
    return { taken: this.mayRepeat ? new Map() : undefined, trace: this.trace };
  }
}
