// Which sends make up a loop, and what their callers are told. `guard.ts` decides that there is one.
import type { ClassInfo } from '../classes/class-info.js';
import { MessengerError } from '../errors/messenger-error.js';

/** One messenger, as the guard sees it. */
export class Guard {
  /** Set while a loop on this messenger is leaving the stack. Nothing is delivered meanwhile. */
  loop: Loop | undefined = undefined;
  /** Set while `onError` has a loop's error. If it starts the loop again, it is not called again. */
  isReporting = false;

  constructor(
    readonly settings: { readonly maxDepth: number | undefined; readonly onError: unknown },
  ) {}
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
  outermost: Send | undefined;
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
