// The loop guard: sends may nest, but a loop of them ends in one error.
//
// Every send is on `stack` while it runs. One that may go on after an await is also an `OpenSend`,
// which knows the open send that caused it. `refusalOf` has all the limits.
import type { ClassInfo } from './classes/class-info.js';
import type { Settings } from './dispatcher.js';
import { MessengerError, withCause } from './errors.js';
import type { SendContext } from './send-context.js';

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
// Amounts of the stack, in arguments of 8 bytes.
/** Enough for a few more sends, and for compiling what reports the loop. */
const ROOM_FOR_SENDS = 12_000;
/** Of V8's 1 MB. A handler that overflows with this much left has done so by itself. */
const HALF_A_STACK = 60_000;
const OUT_OF_STACK = 'Sends were nested until the stack ran out';

/** One for all messengers, since a loop may pass through several. */
const stack = {
  height: 0,
  sends: [undefined] as (Send | undefined)[],
  /** Of the open sends that are running now. */
  innermost: undefined as OpenSend | undefined,
  /** The height at which the room on the engine's stack is next probed. */
  probeAt: UNPROBED_LEVELS,
  /** The loops that are leaving the stack. */
  loops: [] as Loop[],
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
  return guard.loop ?? loopAround(stack.innermost, guard);
}

/** Whether a loop is leaving the stack, on whichever messenger. */
export function isStoppingLoop(): boolean {
  return stack.loops.length > 0;
}

/** The loop that an error is only a symptom of. An overflow is a loop's if sends fill the stack. */
export function loopCausing(error: unknown): Loop | undefined {
  const isByLoop = stack.height >= DEEP && isStackOverflow(error) && !hasStackRoom(HALF_A_STACK);
  if (!isByLoop) return loopBehind(error);
  const known = stack.sends[stack.height - 1]!.guard.loop;
  if (known !== undefined) return known;
  const loop = stop(OUT_OF_STACK);
  withCause(loop.error, error);
  return loop;
}

/** What an open send shares with all that it causes. */
interface Cascade {
  /** How many of its counted sends are open. */
  size: number;
  /** Whether one of its sends has gone on after an await. Until then, the stack holds them all. */
  hasWaited?: true;
  /** Whether any of its sends was stopped. Until then, none has to look at those around it. */
  hasLoop?: true;
  /** Set once it has grown too large. All its counted sends stop. */
  stoppedBy?: Loop;
}

/** A send that may go on after an await, from its start until its caller has the outcome. */
export class OpenSend implements Send {
  parent = stack.innermost;
  cascade: Cascade = this.parent?.cascade ?? { size: 0 };
  readonly level: number = (this.parent?.level ?? 0) + 1;
  /** Whether it is part of its cascade's `size`. */
  isCounted = this.level > FREE_LEVELS && this.cascade.hasWaited;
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
    const { height, innermost } = stack;
    stack.sends[stack.height++] = this;
    stack.innermost = this;
    this.isOnStack = true;
    try {
      return work(argument);
    } catch (error) {
      throw loopCausing(error)?.innerError ?? error;
    } finally {
      this.isOnStack = false;
      stack.innermost = innermost;
      leave(height);
    }
  }

  /** The send goes on after an await. */
  noteWait(): void {
    this.cascade.hasWaited = true;
  }

  /** The loop that has stopped this send, or else one that a handler or middleware failed by. */
  loopAmong(errors: readonly unknown[]): Loop | undefined {
    return this.stoppedBy ?? errors.map(loopBehind).find(Boolean);
  }

  /** To be asked before starting anything: if a loop forbids that, the send has been cut short. */
  mustStop(): boolean {
    return (
      this.cascade.hasLoop === true &&
      (this.stoppedBy ??= loopAround(this, this.guard)) !== undefined
    );
  }
}

/** The loop that stops what is sent on this messenger from within this send. */
function loopAround(send: OpenSend | undefined, guard: Guard): Loop | undefined {
  if (!send?.cascade.hasLoop) return undefined;
  if (send.isCounted && send.cascade.stoppedBy) return send.cascade.stoppedBy;
  return chainOf(send).find((each) => each.stoppedBy?.guards.has(guard))?.stoppedBy;
}

/** The loop that a nested send is part of, be it a known one or one that this send shows. */
function refusalOf(send: Send): Loop | undefined {
  const { guard } = send;
  const known = loopStopping(guard);
  if (known !== undefined) return known;

  const { maxDepth } = guard.settings;
  if (isTooDeep(guard))
    return stop(`Sends were nested more than ${maxDepth ?? DEFAULT_MAX_DEPTH} deep`, send, guard);
  const mostOpen = Math.max(MOST_OPEN, (maxDepth ?? 0) * OPEN_PER_DEPTH);
  if (send instanceof OpenSend && send.isCounted && send.cascade.size >= mostOpen)
    return stopCascade(send, stop(`More than ${mostOpen} nested sends were open at once`, send));
  return hasRoom() ? undefined : stop(OUT_OF_STACK, send);
}

function isTooDeep(guard: Guard): boolean {
  const { maxDepth } = guard.settings;
  const open = maxDepth === undefined ? undefined : stack.innermost;
  const limit = maxDepth ?? DEFAULT_MAX_DEPTH;
  // It cannot be deeper than this, so there is seldom a need to count.
  if (stack.height + (open?.level ?? 0) < limit) return false;
  return sendsAround(open).filter((send) => send.guard === guard).length >= limit;
}

function hasRoom(): boolean {
  const { height, probeAt } = stack;
  stack.probeAt = Math.min(probeAt, height + UNPROBED_LEVELS);
  if (height < probeAt) return true;
  if (!hasStackRoom(ROOM_FOR_SENDS)) return false;
  stack.probeAt = height + LEVELS_PER_PROBE;
  return true;
}

/** Stops the sends in progress that are in the loop, and all that they send on its messengers. */
function stop(problem: string, refused?: Send, tooDeep?: Guard): Loop {
  const sends = sendsAround(stack.innermost).concat(refused ?? []);
  const loop = new Loop(problem, sends, tooDeep);
  const isInLoop = (send: Send): boolean => loop.guards.has(send.guard);
  for (const send of sends.filter(isInLoop)) {
    if (!(send instanceof OpenSend)) continue;
    send.stoppedBy ??= loop;
    send.cascade.hasLoop = true;
  }
  loop.height = sendsAround(undefined).findIndex(isInLoop);
  if (loop.height >= 0) {
    stack.loops.push(loop);
    for (const guard of loop.guards) guard.loop = loop;
  }
  return loop;
}

/** Stops its other branches too. The sends that only led to the loop go on, in a new cascade. */
function stopCascade(refused: OpenSend, loop: Loop): Loop {
  refused.cascade.stoppedBy = loop;
  const cascade = { size: 0 };
  for (const send of chainOf(refused)) {
    if (send.stoppedBy === undefined) Object.assign(send, { cascade, isCounted: false });
  }
  return loop;
}

function releaseGuards(): Loop | undefined {
  const loop = stack.loops.find(({ height }) => height >= stack.height);
  stack.loops = stack.loops.filter((each) => each !== loop);
  for (const guard of loop?.guards ?? []) guard.loop = undefined;
  return loop;
}

/** Outermost first: those of this chain of open sends that are waiting, and then the stack. */
function sendsAround(innermost: OpenSend | undefined): Send[] {
  const waiting = chainOf(innermost).filter((send) => send.isOpen && !send.isOnStack);
  return [...waiting.reverse(), ...(stack.sends.slice(0, stack.height) as Send[])];
}

/** A send and those that caused it, innermost first. */
function chainOf(innermost: OpenSend | undefined): OpenSend[] {
  const chain: OpenSend[] = [];
  for (let send = innermost; send !== undefined; send = send.parent) chain.push(send);
  return chain;
}

// Which sends make up a loop, and what their callers are told. `refusalOf` decides that there is one.

/** One messenger, as the guard sees it. */
export class Guard {
  /** Set while a loop on this messenger is leaving the stack. Nothing is delivered meanwhile. */
  loop: Loop | undefined = undefined;
  /** Set while `onError` has a loop's error. If it starts the loop again, it is not called again. */
  isReporting = false;

  constructor(readonly settings: Settings) {}
}

/** A send in progress. A synchronous one is stood for by its route, so that it allocates nothing. */
export interface Send {
  readonly guard: Guard;
  readonly info: ClassInfo;
  /** Whether its caller gets a loop's error even where there is an `onError`. */
  readonly throwsLoops?: boolean;
}

const loopsByInnerError = new WeakMap<object, Loop>();

/** A loop of sends that is being stopped. */
export class Loop {
  /** It surfaces once, at the outermost send. */
  readonly error: MessengerError;
  /** What the callers inside the loop get in place of a result. It is never reported. */
  readonly innerError: MessengerError;
  /** Undefined once the error has surfaced. */
  private outermost: Send | undefined;
  readonly goesToOnError: boolean;
  /** The messengers that it stops. */
  readonly guards: ReadonlySet<Guard>;
  /** The place on the stack of its lowest send, or -1. */
  height = -1;

  /** `sends` are those in progress, outermost first. `tooDeep` is set if one messenger is. */
  constructor(problem: string, sends: readonly Send[], tooDeep: Guard | undefined) {
    const all = sends.map((send) => send.guard);
    const looping = tooDeep ? loopingWith(tooDeep, all) : fromBusiest(all);
    this.guards = new Set(looping.filter((guard) => guard.loop === undefined));
    const inLoop = sends.filter((send) => this.guards.has(send.guard));
    // The outermost only led to the loop, unless its class comes round again.
    const text = `${problem}, through ${namesIn(inLoop.length > 1 ? inLoop.slice(1) : inLoop)}. Break the loop, post one of them to a MessageQueue, or raise maxDepth.`;
    this.error = new MessengerError('MAX_DEPTH', text);
    this.innerError = new MessengerError('MAX_DEPTH', text);
    loopsByInnerError.set(this.innerError, this);
    this.outermost = inLoop[0];
    const { guard, throwsLoops } = inLoop[0]!;
    this.goesToOnError = guard.settings.onError !== undefined && !throwsLoops && !guard.isReporting;
  }

  /**
   * Does nothing unless this is its outermost send. `tellOnError` and this both return the errors
   * that are left for the sender.
   */
  surfaceAt(send: Send, tellOnError: (error: unknown) => unknown[]): unknown[] {
    if (send !== this.outermost) return [];
    this.outermost = undefined;
    if (!this.goesToOnError) return [this.error];
    send.guard.isReporting = true;
    try {
      return tellOnError(this.error);
    } finally {
      send.guard.isReporting = false;
    }
  }

  /** Somebody else gets the loop's error, but a caller that waits must not think that all has run. */
  tellInnerCaller({ isRequest, rethrow, isAwaited }: SendContext): void {
    if (isRequest || rethrow || (isAwaited && !this.goesToOnError)) throw this.innerError;
  }
}

/** The loop whose `innerError` this is. */
export function loopBehind(error: unknown): Loop | undefined {
  return loopsByInnerError.get(error as object);
}

/** The messenger that is too deep, and those that have come round in turn with it. */
function loopingWith(tooDeep: Guard, guards: readonly Guard[]): Guard[] {
  const lastRounds = new Map<Guard, number>();
  let round = 0;
  return guards.filter((guard) => {
    if (guard === tooDeep) round++;
    const lastRound = lastRounds.get(guard);
    lastRounds.set(guard, round);
    return lastRound && lastRound < round;
  });
}

/**
 * Where no one messenger is too deep: the one that has come round most, and all from there inwards.
 * If none has come round, all but the outermost.
 */
function fromBusiest(guards: readonly Guard[]): Guard[] {
  const counts = new Map<Guard, number>();
  let busiest = guards[1]!;
  for (const guard of guards) {
    counts.set(guard, (counts.get(guard) ?? 0) + 1);
    if (counts.get(guard)! > (counts.get(busiest) ?? 1)) busiest = guard;
  }
  return guards.slice(guards.indexOf(busiest));
}

/** The classes that have come round, or all of them if none has. */
function namesIn(sends: readonly Send[]): string {
  const seen = new Set<ClassInfo>();
  const repeated = new Set<ClassInfo>();
  for (const { info } of sends) (seen.has(info) ? repeated : seen).add(info);
  return Array.from(repeated.size > 0 ? repeated : seen, (info) => info.label).join(', ');
}

const paddings = new Map<number, undefined[]>();

/** No runtime says how much stack is left, so this finds out by passing that many arguments. */
function hasStackRoom(count: number): boolean {
  try {
    if (!paddings.has(count)) paddings.set(count, new Array<undefined>(count).fill(undefined));
    Reflect.apply(Function.prototype, undefined, paddings.get(count)!);
    return true;
  } catch {
    return false;
  }
}

function isStackOverflow(error: unknown): boolean {
  // By its text: the class differs between engines, and between realms.
  const text = (error as Error | undefined)?.message;
  return typeof text === 'string' && /^(Maximum call stack size|too much recursion)/.test(text);
}
