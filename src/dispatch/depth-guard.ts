// Rule 9: sends may nest, but a loop of them ends in one error. `level.ts` carries this across awaits.
import type { ClassInfo } from '../classes/class-info.js';
import { withCause } from '../errors/messenger-error.js';
import { hasStackRoom, isStackOverflow } from '../runtime/stack.js';
import { isRunawayEcho, Runaway } from './runaway.js';
import type { Settings } from './settings.js';

/** What `enter` returns for a send that may not go on. */
export const REFUSED = -1;

/** Shallower than this, an overflow is a handler's own, and the stack is not worth probing. */
const DEEP = 8;
const LEVELS_PER_PROBE = 4;
const OUT_OF_STACK = 'Sends were nested until the stack ran out';

// The sends on the stack, of all messengers, since a loop may pass through several. The outermost
// is only counted, which keeps a plain send quick. If it is in a loop, it comes round again.
let height = 0;
let runawaysOnStack = 0;
const nestedGuards: (DepthGuard | undefined)[] = [];
const nestedClasses: (ClassInfo | undefined)[] = [];

/** Whether a loop is being stopped further up the stack, on whichever messenger. */
export function isInRunaway(): boolean {
  return runawaysOnStack > 0;
}

/** Counts the sends in progress on one messenger. */
export class DepthGuard {
  /** Set until this messenger's outermost send has left the stack. Nothing is delivered meanwhile. */
  runaway: Runaway<DepthGuard> | undefined = undefined;
  /** Set while `onError` has a runaway's error. If it starts the loop again, it is not called again. */
  isReporting = false;
  private depth = 0;

  constructor(readonly settings: Settings) {}

  /** Returns what `leave` must be given, or `REFUSED`. */
  enter(info: ClassInfo): number {
    return height > 0 && !this.mayNest(info) ? REFUSED : this.push(info);
  }

  /** Enters with no check, for a send that was let in before. */
  push(info: ClassInfo): number {
    if (height > 0) {
      nestedGuards[height - 1] = this;
      nestedClasses[height - 1] = info;
    }
    this.depth++;
    return height++;
  }

  leave(entered: number): void {
    if (height > 1) DepthGuard.popNestedDownTo(Math.max(entered, 1));
    if (entered > 0) return;
    height = 0;
    this.depth = 0;
  }

  /** After `leave`: the runaway, if that send was the outermost of its loop. */
  takeRunaway(): Runaway | undefined {
    const { runaway } = this;
    if (runaway === undefined) return undefined;
    for (const guard of runaway.guards) {
      if (guard.depth === 0 && guard.runaway === runaway) guard.runaway = undefined;
    }
    if (runaway.guards.some((guard) => guard.runaway === runaway)) return undefined;
    runawaysOnStack--;
    return runaway;
  }

  /** Whether the error is only a runaway's symptom. An overflow deep in a cascade starts one. */
  absorbs(error: unknown): boolean {
    if (height < DEEP || !isStackOverflow(error)) return isRunawayEcho(error);
    if (this.runaway === undefined) withCause(this.stop(OUT_OF_STACK).error, error);
    return true;
  }

  /** Stops this messenger, and the others that the loop has come round to. */
  stop(problem: string, refused?: ClassInfo): Runaway {
    const onStack = nestedGuards.slice(0, height - 1) as DepthGuard[];
    const inLoop = onStack.filter((guard) => guard.depth > 1 || problem === OUT_OF_STACK);
    const guards = Array.from(new Set([this, ...inLoop])).filter((guard) => !guard.runaway);
    const classes = nestedClasses.slice(0, height - 1) as ClassInfo[];
    const runaway = new Runaway(guards, classes.concat(refused ?? []), problem);
    for (const guard of guards) guard.runaway = runaway;
    runawaysOnStack++;
    return runaway;
  }

  private mayNest(info: ClassInfo): boolean {
    if (this.runaway !== undefined) return false;
    const { maxDepth } = this.settings;
    if (this.depth >= maxDepth) {
      this.stop(`Sends were nested more than ${maxDepth} deep`, info);
    } else if (height >= DEEP && height % LEVELS_PER_PROBE === 0 && !hasStackRoom()) {
      this.stop(OUT_OF_STACK, info);
    }
    return this.runaway === undefined;
  }

  /** It pops more than one where an overflow kept a deeper send from leaving. */
  private static popNestedDownTo(wanted: number): void {
    while (height > wanted) {
      height--;
      nestedGuards[height - 1]!.depth--;
      nestedGuards[height - 1] = undefined;
      nestedClasses[height - 1] = undefined;
    }
  }
}
