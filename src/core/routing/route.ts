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
  /** False until the next `tidy`, once a step has joined that does not go last. */
  isSorted = true;
  // The class's, within easy reach of the look-up.
  readonly id: number;
  readonly type: unknown;
  // What stands in for the loop, by default and under `/jit`, and the sends without. A change resets all.
  functions: (((message: MessageBase) => unknown) | undefined)[] | undefined = undefined;
  compiled: ((message: MessageBase) => boolean) | undefined = undefined;
  sendsSinceChange = 0;
  /** For `/jit` too: the deliveries since it last gave the methods here a `caller`. */
  deliveriesSinceCallers?: number;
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

  /** Whether two steps may lead to one method, so that a send has to remember what it has run. */
  get mayRepeat(): boolean {
    return this.repeaters.length > 0;
  }

  /** The steps as they are now, for a send that reads them later. Sends share it until a change. */
  get fixedSteps(): readonly Step[] {
    return (this.fixed ??= this.steps.slice());
  }

  add(subscription: StoredSubscription): void {
    const { steps } = this;
    const first = steps.length;
    // Several of its addresses may lead here.
    if (first > 0 && steps[first - 1]!.subscription === subscription) return;
    stepsOf(subscription, this.info, steps);
    if (steps.length === first) return;
    for (let index = Math.max(first, 1); index < steps.length; index++) {
      if (compareSteps(steps[index - 1]!, steps[index]!) > 0) this.isSorted = false;
    }
    const hasSeveral = steps.length > first + 1 || subscription.subscriber?.older;
    if (hasSeveral && repeatsMethod(subscription, this.info)) {
      this.repeaters.push(subscription);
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
  }

  /** Emptied too, so that a send that is on it leaves it. */
  dropShortcut(): void {
    this.functions?.fill(undefined);
    this.functions = undefined;
  }

  private noteChange(): void {
    this.fixed = undefined;
    this.dropShortcut();
    this.compiled = undefined;
    this.sendsSinceChange = 0;
  }
}

/** Whether a listener's subscription, with its older ones, reaches a method twice. */
function repeatsMethod({ methods, subscriber }: StoredSubscription, sent: ClassInfo): boolean {
  if (methods === undefined) return false;
  const steps: Step[] = [];
  for (let each = subscriber; each !== undefined; each = each.older) {
    if (each.subscription.methods) stepsOf(each.subscription, sent, steps);
  }
  return new Set(steps.map((step) => step.method!.key)).size < steps.length;
}
