import type { ClassInfo } from '../classes/class-info.js';
import type { MessageBase } from '../classes/message-types.js';
import type { Guard } from '../loops/loop.js';
import type { StoredSubscription } from '../subscriptions/stored-subscription.js';
import { compareSteps, type Step, stepsOf } from './matching.js';

/** The handlers and responders of one concrete class, in delivery order. */
export class Route {
  /**
   * Only ever appended to, or replaced. So a send that has read the array and its length keeps the
   * steps that it began with (rule 8). Ended steps stay for a while, and sends pass over them.
   */
  steps: Step[] = [];
  /** Whether two steps may lead to one method, so that a send has to remember what it has run. */
  mayRepeat = false;
  /** False until the next `tidy`, once a step has joined that does not go last. */
  isSorted = true;
  // The class's, within easy reach of the look-up.
  readonly id: number;
  readonly type: unknown;
  /** For `/jit`: code that stands in for the loop, and the sends without it. A change resets both. */
  compiled: ((message: MessageBase) => boolean) | undefined = undefined;
  sendsSinceChange = 0;
  /** For `/jit` too: the deliveries since it last gave the methods here a `caller`. */
  deliveriesSinceCallers = 0;
  /** The last change that reached this route. See `Routes.reachedBy`. */
  lastChange = 0;
  private fixed: readonly Step[] | undefined = undefined;
  /** The subscriptions that have ended since the last `tidy`. */
  private ended = 0;
  /** The subscriptions that `mayRepeat` is true for. */
  private repeaters: StoredSubscription[] = [];

  constructor(
    readonly info: ClassInfo,
    readonly guard: Guard,
  ) {
    this.id = info.id;
    this.type = info.prototype.constructor;
  }

  /** The steps as they are now, for a send that reads them later. Sends share it until a change. */
  get fixedSteps(): readonly Step[] {
    return (this.fixed ??= this.steps.slice());
  }

  add(subscription: StoredSubscription): void {
    const { steps } = this;
    const added = stepsOf(subscription, this.info);
    if (added.length === 0) return;
    for (const step of added) {
      if (steps.length > 0 && compareSteps(steps[steps.length - 1]!, step) > 0)
        this.isSorted = false;
      steps.push(step);
    }
    if (repeatsMethod(subscription, added, this.info)) {
      this.repeaters.push(subscription);
      this.mayRepeat = true;
    }
    this.noteChange();
  }

  noteEnded(): void {
    // Waiting for an eighth makes ending a subscription take constant time on average.
    if (++this.ended * 8 > this.steps.length) this.tidy();
    this.noteChange();
  }

  /** Replaces the steps with a copy that is in order, and has none that has ended. */
  tidy(): void {
    this.steps = this.steps.filter((step) => step.subscription.state !== 'closed');
    if (!this.isSorted) this.steps.sort(compareSteps);
    this.isSorted = true;
    this.ended = 0;
    this.repeaters = this.repeaters.filter((subscription) => subscription.state !== 'closed');
    this.mayRepeat = this.repeaters.length > 0;
  }

  private noteChange(): void {
    this.fixed = undefined;
    this.compiled = undefined;
    this.sendsSinceChange = 0;
  }
}

/** Whether these steps, with those of the listener's older subscriptions, reach a method twice. */
function repeatsMethod(subscription: StoredSubscription, steps: Step[], sent: ClassInfo): boolean {
  if (subscription.methods === undefined) return false;
  let all = steps;
  for (let older = subscription.subscriber?.older; older !== undefined; older = older.older) {
    if (older.subscription.methods) all = all.concat(stepsOf(older.subscription, sent));
  }
  return all.length > 1 && new Set(all.map((step) => step.method!.key)).size < all.length;
}
