// One handler's turn at one message: the only place where filter, once, weak and scheduler act.
import type { Hold } from './entry.js';
import { isFunction, raise, refuse } from './errors.js';
import type { Hub } from './hub.js';
import type { Key, Member } from './members.js';
import type { Message } from './message.js';
import type { Scheduler } from './options.js';
import type { Step } from './steps.js';

/** Runs a handler that has taken a message, and returns what it returned. */
export type Task = () => unknown;

/** The state of one send that is more than a plain loop. */
export interface Pass {
  /** The methods of each listener that have taken the message. */
  readonly taken: Map<object, Key[]>;
  /** Lets a trace wrap each task. */
  readonly watch: ((step: Step, task: Task) => Task) | undefined;
}

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  isFunction((value as PromiseLike<unknown>)?.then);

/** The method is read now, so that overrides and spies work. */
export function callMethod(target: object, member: Member, message: Message): unknown {
  const { read } = member;
  const method: unknown = read === undefined ? target[member.key as never] : read(target);
  return typeof method === 'function'
    ? method.call(target, message)
    : notAMethod(member.key, method);
}

export function notAMethod(key: Key, found: unknown): never {
  refuse(
    'NO_HANDLER',
    `a function as the handler ${String(key)}`,
    found,
    'If it is a field, it must be set before a message arrives.',
  );
}

/** The step's hold, unless the step has ended, is paused or was collected. */
export const liveHold = ({ entry: { active, hold }, member }: Step): Hold | undefined =>
  active && !(member?.once && hold?.spent!.includes(member.key)) ? hold : undefined;

export const targetOf = ({ entry }: Step): object | undefined => entry.target ?? entry.hold?.target;

export const schedulerOf = (step: Step): Scheduler | undefined =>
  step.member?.scheduler ?? step.entry.hold?.scheduler;

/** Offers a message to a handler, or with `asking` to a responder. If the step takes it, the result runs the handler. */
export function offer(step: Step, message: Message, pass?: Pass, asking?: true): Task | undefined {
  const { entry, member } = step;
  const hold = liveHold(step);
  if (!hold || (member ?? hold).responds !== asking) return undefined;
  const keys = pass?.taken.get(hold.target) ?? [];
  if (member && keys.includes(member.key)) return undefined;
  for (const filter of [hold.filter, member?.filter]) {
    // A filter is user code too: it may have ended the subscription.
    if (filter && !(filter(message) && liveHold(step))) return undefined;
  }
  if (member) pass?.taken.set(hold.target, [...keys, member.key]);
  const task: Task = () => {
    // Looked up again: a scheduled task runs later, and must not keep a weak owner alive.
    const now = liveHold(step);
    if (member?.once) now?.spent!.push(member.key);
    else if (now?.once) entry.unsubscribe();
    const target = now?.target as ((message: Message) => unknown) | undefined;
    return target && (member ? callMethod(target, member, message) : target(message));
  };
  return pass?.watch?.(step, task) ?? task;
}

/** What `takeTurn` returns if the step did not take the message. */
export const MISSED = {};

/** Runs or schedules a step's handler, if it takes the message. */
export function takeTurn(hub: Hub, step: Step, message: Message, pass?: Pass): unknown {
  const task = offer(step, message, pass);
  const scheduler = schedulerOf(step);
  if (!task || !scheduler) return task ? task() : MISSED;
  (hub.holdBack ?? scheduler)(() => {
    const listener = targetOf(step);
    try {
      hub.follow(task(), message, listener);
    } catch (error) {
      raise(hub.report(error, message, listener));
    }
  });
  return undefined;
}
