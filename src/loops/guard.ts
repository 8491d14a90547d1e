// Rule 9: sends may nest, but a loop of them ends in one error.
//
// Every send is on `stack` while it runs. One that may go on after an await is also an `OpenSend`,
// which knows the open send that caused it. `refusalOf` has all the limits.
import type { ClassInfo } from '../classes/class-info.js';
import { withCause } from '../errors/messenger-error.js';
import { hasStackRoom, isStackOverflow } from '../runtime/stack.js';
import {
  type Guard,
  guardsFromBusiest,
  guardsLoopingWith,
  Loop,
  loopBehind,
  type Send,
} from './loop.js';

const DEFAULT_MAX_DEPTH = 200;
/** How many sends of one cascade may be open, below its first levels. */
const MOST_OPEN = 250_000;
const OPEN_PER_DEPTH = 100;
const FREE_LEVELS = 4;

/** Shallower than this, an overflow is a handler's own. */
const DEEP = 8;
/** A probe of the stack takes as long as a hundred sends, so its answer stands for a while. */
const LEVELS_PER_PROBE = 4;
const UNPROBED_LEVELS = 16;
const OUT_OF_STACK = 'Sends were nested until the stack ran out';

/** One for all messengers, since a loop may pass through several. */
const stack = {
  height: 0,
  sends: [undefined] as (Send | undefined)[],
  innermostOpen: undefined as OpenSend | undefined,
  /** The height at which the room on the engine's stack is next probed. */
  probeAt: UNPROBED_LEVELS,
  /** The loops that are leaving the stack, each with the height at which it will have. */
  loops: [] as { readonly loop: Loop; readonly height: number }[],
};

/** Puts a synchronous send on the stack. Returns what `leave` must be given, unless it is refused. */
export function enter(send: Send): number | undefined {
  const { height } = stack;
  if (height > 0 && refusalOf(send) !== undefined) return undefined;
  stack.sends[height] = send;
  stack.height = height + 1;
  return height;
}

/** Returns the loop that has left the stack with this send, if one has. */
export function leave(height: number): Loop | undefined {
  stack.sends[height] = undefined;
  stack.height = height;
  return stack.loops.length === 0 ? undefined : releaseGuards();
}

/** The loop that keeps this messenger from delivering anything here and now. */
export function loopStopping(guard: Guard): Loop | undefined {
  return guard.loop ?? stack.innermostOpen?.loopAround(guard);
}

/** Whether a loop is leaving the stack, on whichever messenger. */
export function isStoppingLoop(): boolean {
  return stack.loops.length > 0;
}

/** The loop that an error is only a symptom of. An overflow deep among sends is taken for one. */
export function loopCausing(error: unknown): Loop | undefined {
  if (stack.height < DEEP || !isStackOverflow(error)) return loopBehind(error);
  const sends = sendsOnStack();
  const known = sends[sends.length - 1]!.guard.loop;
  if (known !== undefined) return known;
  const loop = stop(OUT_OF_STACK, sends, guardsFromBusiest(sends));
  withCause(loop.error, error);
  return loop;
}

/** What an open send shares with all that it causes. */
class Cascade {
  /** How many of its counted sends are open. */
  size = 0;
  /** Whether one of its sends has gone on after an await. Until then, the stack holds them all. */
  hasWaited = false;
  /** Whether any of its sends was stopped. Until then, none has to look at those around it. */
  hasLoop = false;
  /** Set once it has grown too large. All its counted sends stop. */
  stoppedBy: Loop | undefined = undefined;
}

/** A send that may go on after an await, from its start until its caller has the outcome. */
export class OpenSend implements Send {
  parent = stack.innermostOpen;
  cascade: Cascade = this.parent?.cascade ?? new Cascade();
  readonly level: number = (this.parent?.level ?? 0) + 1;
  /** Whether it is part of its cascade's `size`. */
  isCounted = this.cascade.hasWaited && this.level > FREE_LEVELS;
  readonly throwsLoops: boolean;
  isOpen = false;
  isOnStack = false;
  /** The loop that has cut it short. */
  stoppedBy: Loop | undefined = undefined;

  constructor(
    readonly guard: Guard,
    readonly info: ClassInfo,
    throwsLoops: boolean,
  ) {
    this.throwsLoops = throwsLoops || guard.isReporting;
  }

  /** Says whether the send may go on. Either way, `close` must follow. */
  open(): boolean {
    if (stack.height > 0) this.stoppedBy ??= refusalOf(this);
    this.isOpen = true;
    if (this.isCounted) this.cascade.size++;
    return this.stoppedBy === undefined;
  }

  close(): void {
    if (this.isOpen && this.isCounted) this.cascade.size--;
    this.isOpen = false;
    // Or an endless chain of jobs, each sent by the last, would keep them all.
    while (this.parent?.isOpen === false && !this.parent.stoppedBy)
      this.parent = this.parent.parent;
  }

  /** Runs a part of the send, on the stack. */
  run<A, T>(work: (argument: A) => T, argument: A): T {
    const { height, innermostOpen } = stack;
    stack.sends[stack.height++] = this;
    stack.innermostOpen = this;
    this.isOnStack = true;
    try {
      return work(argument);
    } catch (error) {
      throw loopCausing(error)?.innerError ?? error;
    } finally {
      this.isOnStack = false;
      stack.innermostOpen = innermostOpen;
      leave(height);
    }
  }

  /** To be asked before starting anything: if a loop forbids that, the send has been cut short. */
  mustStop(): boolean {
    this.stoppedBy ??= this.loopAround(this.guard);
    return this.stoppedBy !== undefined;
  }

  /** The loop that stops what is sent on this messenger from within this send. */
  loopAround(guard: Guard): Loop | undefined {
    if (!this.cascade.hasLoop) return undefined;
    if (this.isCounted && this.cascade.stoppedBy) return this.cascade.stoppedBy;
    return lineOf(this).find((send) => send.stoppedBy?.guards.has(guard))?.stoppedBy;
  }
}

/** The loop that a nested send is part of, be it a known one or one that this send shows. */
function refusalOf(send: Send): Loop | undefined {
  return loopStopping(send.guard) ?? tooDeep(send) ?? tooMany(send) ?? outOfStack(send);
}

function tooDeep(send: Send): Loop | undefined {
  const { guard } = send;
  const { maxDepth } = guard.settings;
  const limit = maxDepth ?? DEFAULT_MAX_DEPTH;
  const countsOpenSends = maxDepth !== undefined && stack.innermostOpen !== undefined;
  // It cannot be deeper than this, so there is seldom a need to count.
  if (stack.height + (countsOpenSends ? stack.innermostOpen!.level : 0) < limit) return undefined;
  const counted = countsOpenSends ? sendsAround() : sendsOnStack();
  if (counted.filter((each) => each.guard === guard).length < limit) return undefined;
  const sends = [...sendsAround(), send];
  return stop(`Sends were nested more than ${limit} deep`, sends, guardsLoopingWith(guard, sends));
}

function tooMany(send: Send): Loop | undefined {
  if (!(send instanceof OpenSend && send.isCounted)) return undefined;
  const { cascade } = send;
  const limit = Math.max(MOST_OPEN, (send.guard.settings.maxDepth ?? 0) * OPEN_PER_DEPTH);
  if (cascade.size < limit) return undefined;
  const sends = [...sendsAround(), send];
  const problem = `More than ${limit} nested sends were in progress at once`;
  cascade.stoppedBy = stop(problem, sends, guardsFromBusiest(sends));
  // The sends that only led to the loop go on, in a cascade of their own.
  const spared = new Cascade();
  for (const each of lineOf(send)) {
    if (each.stoppedBy !== undefined) continue;
    each.cascade = spared;
    each.isCounted = false;
  }
  return cascade.stoppedBy;
}

function outOfStack(send: Send): Loop | undefined {
  const { height } = stack;
  if (height < stack.probeAt) {
    stack.probeAt = Math.min(stack.probeAt, height + UNPROBED_LEVELS);
    return undefined;
  }
  if (hasStackRoom()) {
    stack.probeAt = height + LEVELS_PER_PROBE;
    return undefined;
  }
  const sends = [...sendsAround(), send];
  return stop(OUT_OF_STACK, sends, guardsFromBusiest(sends));
}

/** Stops those of the sends that are on these messengers, and all that they send on them. */
function stop(problem: string, sends: readonly Send[], guards: Set<Guard>): Loop {
  for (const guard of guards) if (guard.loop !== undefined) guards.delete(guard);
  const loop = new Loop(problem, sends, guards);
  for (const send of sends) {
    if (!(send instanceof OpenSend && guards.has(send.guard))) continue;
    send.stoppedBy ??= loop;
    send.cascade.hasLoop = true;
  }
  const height = sendsOnStack().findIndex((send) => guards.has(send.guard));
  if (height >= 0) {
    stack.loops.push({ loop, height });
    for (const guard of guards) guard.loop = loop;
  }
  return loop;
}

function releaseGuards(): Loop | undefined {
  const gone = stack.loops.filter(({ height }) => height >= stack.height);
  stack.loops = stack.loops.filter(({ height }) => height < stack.height);
  for (const { loop } of gone) for (const guard of loop.guards) guard.loop = undefined;
  return gone[0]?.loop;
}

function sendsOnStack(): Send[] {
  return stack.sends.slice(0, stack.height) as Send[];
}

/** Outermost first: the open sends that wait for what is on the stack, and then that. */
function sendsAround(): Send[] {
  const waiting = lineOf(stack.innermostOpen).filter((send) => send.isOpen && !send.isOnStack);
  return [...waiting.reverse(), ...sendsOnStack()];
}

/** A send and those that caused it, innermost first. */
function lineOf(innermost: OpenSend | undefined): OpenSend[] {
  const line: OpenSend[] = [];
  for (let send = innermost; send !== undefined; send = send.parent) line.push(send);
  return line;
}
