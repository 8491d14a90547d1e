// Rule 9: sends may nest, but a loop of them ends in one error.
import type { ClassInfo } from '../classes/class-info.js';
import { MessengerError } from '../errors/messenger-error.js';
import type { Settings } from './settings.js';

/** Counts the sends in progress on one messenger. */
export class DepthGuard {
  /** Set from passing `maxDepth` until the outermost send ends. Nothing is delivered meanwhile. */
  runaway: MessengerError | undefined = undefined;
  /** Set while `onError` has a runaway's error. If it starts the loop again, it is not called again. */
  isReporting = false;
  depth = 0;
  /** The classes of the nested sends, to name those in a loop. */
  private readonly nested: (ClassInfo | undefined)[] = [];

  constructor(private readonly settings: Settings) {}

  /** Says whether the send may go on. If so, `leave` must follow. */
  enter(send: { readonly info: ClassInfo }): boolean {
    if (this.depth > 0 && !this.mayNest(send.info)) return false;
    this.depth++;
    return true;
  }

  /** Takes the depth from before `enter`. */
  leave(depth: number): void {
    this.depth = depth;
    if (depth > 0) this.nested[depth - 1] = undefined;
  }

  /** After `leave`: the error of a runaway that has ended with that send. */
  takeRunaway(): MessengerError | undefined {
    if (this.depth > 0) return undefined;
    const { runaway } = this;
    this.runaway = undefined;
    return runaway;
  }

  private mayNest(info: ClassInfo): boolean {
    if (this.runaway !== undefined) return false;
    if (this.depth < this.settings.maxDepth) {
      this.nested[this.depth - 1] = info;
      return true;
    }
    this.runaway = runawayError([...(this.nested.slice(0, this.depth - 1) as ClassInfo[]), info]);
    return false;
  }
}

function runawayError(nested: readonly ClassInfo[]): MessengerError {
  const repeated = nested.filter((info, index) => nested.indexOf(info) < index);
  const loop = Array.from(new Set(repeated.length > 0 ? repeated : nested), (info) => info.label);
  return new MessengerError(
    'MAX_DEPTH',
    `Sends were nested more than ${nested.length} deep, through ${loop.join(', ')}. Break the loop, post one of them to a MessageQueue, or raise maxDepth.`,
  );
}
