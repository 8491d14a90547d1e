// Rule 9 across awaits. When a send goes on after an await, the sends around it that have not
// settled are put back on the depth guard, so that a loop is as deep as if nobody had waited.
import type { ClassInfo } from '../classes/class-info.js';
import { type DepthGuard, REFUSED } from './depth-guard.js';
import type { Runaway } from './runaway.js';

const NONE: readonly Level[] = [];

// A loop that awaits and also branches grows in breadth, and would fill the memory long before it
// was deep. So there is a limit too on the sends in progress whose class has come round this often.
const ROUNDS = 4;
const LEAST_BREADTH = 20_000;
const BREADTH_PER_DEPTH = 100;

let innermost: Level | undefined;

/** The place of one send among those that caused it. */
export class Level {
  isSettled = false;
  /** Whether `onError` started this send while it had a runaway's error. */
  readonly isFromOnError: boolean;
  /** Outermost first. */
  private ancestors = NONE;
  /** What the guard needs back. Undefined while the send is off the stack. */
  private entered: number | undefined = undefined;
  private outer: Level | undefined = undefined;
  private hasResumed = false;
  private stoppedBy: Runaway | undefined = undefined;
  /** A runaway whose outermost send this is. */
  private owed: Runaway | undefined = undefined;
  /** How many looping sends are in progress under this one. */
  private breadth = 0;
  private countedBy: Level | undefined = undefined;

  constructor(
    private readonly guard: DepthGuard,
    private readonly info: ClassInfo,
  ) {
    this.isFromOnError = guard.isReporting;
  }

  get isOnStack(): boolean {
    return this.entered !== undefined;
  }

  /** The runaway that has cut this very send short. */
  get ownRunaway(): Runaway | undefined {
    return this.guard.runaway ?? this.stoppedBy;
  }

  /** The runaway that this send is part of, though it may have begun in another branch. */
  get runaway(): Runaway | undefined {
    const own = this.ownRunaway;
    if (own !== undefined || this.ancestors.length === 0) return own;
    return this.ancestors.find((each) => each.stoppedBy?.guards.includes(this.guard))?.stoppedBy;
  }

  /** Says whether the send may go on. If so, `leave` and later `settle` must follow. */
  enter(): boolean {
    if (innermost !== undefined) {
      this.ancestors = [...innermost.ancestors.filter((each) => !each.isSettled), innermost];
      this.countBreadth();
    }
    const entered = this.guard.enter(this.info);
    if (entered === REFUSED) return false;
    this.putOnStack(entered);
    return true;
  }

  leave(): void {
    this.guard.leave(this.entered!);
    this.entered = undefined;
    innermost = this.outer;
    this.outer = undefined;
    if (this.guard.runaway === undefined) return;
    this.stoppedBy = this.guard.runaway;
    this.owed = this.guard.takeRunaway() ?? this.owed;
  }

  /** Runs more of a send that has left the stack. */
  resume<T>(work: () => T): T {
    const levels = [...this.ancestors.filter((each) => !each.isSettled && !each.isOnStack), this];
    this.hasResumed = true;
    for (const level of levels) level.putOnStack(level.guard.push(level.info));
    try {
      return work();
    } finally {
      for (const level of levels.reverse()) level.leave();
    }
  }

  /** Returns the runaway that has to surface here, if there is one. */
  settle(): Runaway | undefined {
    const { owed } = this;
    if (this.countedBy !== undefined) this.countedBy.breadth--;
    this.isSettled = true;
    this.ancestors = NONE;
    this.countedBy = undefined;
    this.owed = undefined;
    return owed;
  }

  private putOnStack(entered: number): void {
    this.entered = entered;
    this.outer = innermost;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- it is the top of a stack
    innermost = this;
  }

  private countBreadth(): void {
    const { ancestors, guard, info } = this;
    if (guard.runaway !== undefined || !ancestors.some((each) => each.hasResumed)) return;
    const rounds = ancestors.filter((each) => each.info === info);
    if (rounds.length < ROUNDS) return;
    this.countedBy = rounds[0]!;
    const limit = Math.max(LEAST_BREADTH, guard.settings.maxDepth * BREADTH_PER_DEPTH);
    if (++this.countedBy.breadth > limit) {
      guard.stop(`More than ${limit} nested sends were in progress at once`, info);
    }
  }
}
