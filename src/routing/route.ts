import type { ClassInfo } from '../classes/class-info.js';
import type { MessageBase } from '../classes/message-types.js';
import type { StoredSubscription } from '../subscriptions/stored-subscription.js';
import { compareSteps, type Step, stepsOf } from './matching.js';

/** The handlers and responders of one concrete class, in delivery order. */
export class Route {
  /**
   * Only ever appended to, or replaced. So a send that has read the array and its length keeps the
   * steps that it began with (rule 8). Ended steps stay for a while, and sends pass over them.
   */
  steps: Step[] = [];
  // The class's, within easy reach of the look-up.
  readonly id: number;
  readonly type: unknown;
  /** Whether two steps may lead to one method, so that a send has to remember what it has run. */
  mayRepeat = false;
  /** For `/jit`: code that stands in for the loop, and the sends without it. A change resets both. */
  compiled: ((message: MessageBase) => boolean) | undefined = undefined;
  sendsSinceChange = 0;
  /** The last change that reached this route. See `Routes.reachedBy`. */
  lastChange = 0;
  /** New steps that do not go last. They wait for `tidy`, so that many joins cost one copy. */
  private unplaced: Step[] = [];
  /** The steps at the last `tidy`, plus the subscriptions added since. */
  private size = 0;
  /** The subscriptions that have ended since the last `tidy`. */
  private ended = 0;
  /** The subscriptions that `mayRepeat` is true for. */
  private repeaters: StoredSubscription[] = [];

  constructor(readonly info: ClassInfo) {
    this.id = info.id;
    this.type = info.prototype.constructor;
  }

  /** Whether `tidy` must run before the next send. */
  get isUntidy(): boolean {
    return this.unplaced.length > 0;
  }

  add(subscription: StoredSubscription): void {
    const added = stepsOf(subscription, this.info);
    if (added.length === 0) return;
    this.size++;
    for (const step of added) {
      if (this.goesLast(step)) this.steps.push(step);
      else this.unplaced.push(step);
    }
    if (repeatsMethod(subscription, added, this.info)) {
      this.repeaters.push(subscription);
      this.mayRepeat = true;
    }
    this.forgetCompiled();
  }

  noteEnded(): void {
    this.ended++;
    // Waiting for an eighth makes ending a subscription take constant time on average.
    if (this.ended * 8 > this.size) this.tidy();
    this.forgetCompiled();
  }

  /** Replaces the steps with a copy that has the unplaced ones, and none that has ended. */
  tidy(): void {
    const open = this.steps.filter(isOpen);
    this.steps = this.isUntidy
      ? merge(open, this.unplaced.filter(isOpen).sort(compareSteps))
      : open;
    this.unplaced = [];
    this.size = this.steps.length;
    this.ended = 0;
    this.repeaters = this.repeaters.filter((subscription) => subscription.state !== 'closed');
    this.mayRepeat = this.repeaters.length > 0;
  }

  private goesLast(step: Step): boolean {
    const { steps } = this;
    return steps.length === 0 || compareSteps(steps[steps.length - 1]!, step) <= 0;
  }

  private forgetCompiled(): void {
    this.compiled = undefined;
    this.sendsSinceChange = 0;
  }
}

function isOpen(step: Step): boolean {
  return step.subscription.state !== 'closed';
}

/** Both are in order. Of equal steps, those in `older` go first. */
function merge(older: readonly Step[], newer: readonly Step[]): Step[] {
  const merged: Step[] = [];
  let next = 0;
  for (const step of older) {
    while (next < newer.length && compareSteps(newer[next]!, step) < 0) merged.push(newer[next++]!);
    merged.push(step);
  }
  return merged.concat(newer.slice(next));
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
