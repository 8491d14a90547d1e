// One handler and one message: the only place where filter, once, weak and scheduler act.
import { checkVerdict, wrongValue } from './checks.js';
import type { ClassInfo } from './classes/class-info.js';
import type { MessageBase } from './classes/message-types.js';
import type { Dispatcher } from './dispatcher.js';
import type { HandlerMethod, Key } from './listeners/handler-method.js';
import type { Observers, Task } from './observers.js';
import type { ErrorSource } from './reporting.js';
import { handledBy, type Step } from './routing/matching.js';
import type { Scheduler } from './subscriptions/options.js';
import type { Subscriber } from './subscriptions/stored-subscription.js';

export type Handler = (message: MessageBase) => unknown;

/** The methods of each listener that have taken a message, so that none runs twice. */
export type TakenMethods = Map<object, Set<Key>>;

/** Undefined if the step has ended, is paused, was collected, or is `once` and has run. */
export function activeSubscriber(step: Step): Subscriber | undefined {
  const { subscription, method, subscribed } = step;
  const subscriber = subscription.activeSubscriber;
  if (subscriber === undefined) return undefined;
  if (subscription.isNarrowed && !subscription.classes!.includes(subscribed)) return undefined;
  return method?.once && subscriber.spent!.has(method.key) ? undefined : subscriber;
}

/** Whether the step is active, and its filters let this message through. */
export function takes(step: Step, message: MessageBase, taken: TakenMethods | undefined): boolean {
  const subscriber = activeSubscriber(step);
  if (subscriber === undefined) return false;
  const { method } = step;
  const { target, filter } = subscriber;
  if (method !== undefined && taken?.get(target)?.has(method.key)) return false;
  if (filter !== undefined && !passes(filter(message), step)) return false;
  if (method === undefined) return true;
  const methodFilter = method.filter;
  if (methodFilter !== undefined && !passes(methodFilter(message), step)) return false;
  taken?.set(target, (taken.get(target) ?? new Set<Key>()).add(method.key));
  return true;
}

/** Whether the step goes on, now that one of its filters has given this verdict. */
export function passes(verdict: unknown, step: Step): boolean {
  // A filter is the user's code too: it may have ended the subscription.
  return Boolean(checkVerdict(verdict)) && activeSubscriber(step) !== undefined;
}

/** The step's function, if it is active and there is nothing to do but call it. */
export function plainFunctionOf({ isPlain, method, subscription }: Step): Handler | undefined {
  const { directTarget, directFilter, directSignal } = subscription;
  const hasCheck = method !== undefined || directFilter !== undefined || directSignal !== undefined;
  return isPlain && !hasCheck ? (directTarget as Handler | undefined) : undefined;
}

export function isResponder({
  subscription,
  method,
}: Pick<Step, 'subscription' | 'method'>): boolean {
  return subscription.responds || method?.responds === true;
}

const passiveHandlers = new WeakSet<object>();

/** Marks a handler that only passes a message on, to a stream's reader or over a link. */
export function markPassive<F extends object>(handler: F): F {
  passiveHandlers.add(handler);
  return handler;
}

/** Undefined if the step has ended or paused, or is passive. */
export function handlerOf(step: Step): Subscriber | undefined {
  const subscriber = activeSubscriber(step);
  return subscriber && !passiveHandlers.has(subscriber.target) ? subscriber : undefined;
}

/** Whether a step counts as handling the message. A logger of all messages does not. */
export function isApplicationHandler(step: Step, sent: ClassInfo): boolean {
  if (handlerOf(step) === undefined) return false;
  const classes = [step.subscribed, step.method && handledBy(step.method, sent)];
  return classes.some((info) => info !== undefined && info.ancestry.length > 1);
}

export function schedulerOf({ subscription, method }: Step): Scheduler | undefined {
  return method?.scheduler ?? subscription.subscriber?.scheduler;
}

/** The scheduler that gets the step's task: its own, unless an extension replaces them all. */
export function schedulerToUse(dispatcher: Dispatcher, step: Step): Scheduler {
  return dispatcher.lastWith('scheduler')?.scheduler ?? schedulerOf(step)!;
}

/** Runs the handler of a step that takes the message, and returns what it returned. */
export function invoke(
  step: Step,
  message: MessageBase,
  observers: Observers | undefined,
): unknown {
  return observers === undefined ? callHandler(step, message) : taskFor(step, message, observers)();
}

/** `invoke`, for later. It does nothing if the step has stopped by then, and keeps no weak owner. */
export function taskFor(step: Step, message: MessageBase, observers: Observers | undefined): Task {
  // Bound, since a closure would be one more frame in each nested send.
  const task = callHandler.bind(undefined, step, message);
  return observers === undefined ? task : observers.aroundHandler(step, task);
}

function callHandler(step: Step, message: MessageBase): unknown {
  const subscriber = activeSubscriber(step);
  if (subscriber === undefined) return undefined;
  const { subscription, method } = step;
  if (method?.once) subscriber.spent!.add(method.key);
  if (subscriber.once) subscription.unsubscribe();
  const { target } = subscriber;
  return method === undefined ? (target as Handler)(message) : callMethod(target, method, message);
}

/** A method is read now, so that overrides and spies work. */
export function callMethod(target: object, method: HandlerMethod, message: MessageBase): unknown {
  const { key, read, caller } = method;
  if (caller !== undefined) return caller(target, message);
  const found: unknown = read === undefined ? target[key as never] : read(target);
  if (typeof found !== 'function') throw notAMethod(key, found);
  return found.call(target, message);
}

export function notePromise(
  { dispatcher, message }: ErrorSource,
  promise: PromiseLike<unknown>,
  listener: object | undefined,
): void {
  for (const extension of dispatcher.extensions) extension.onPromise?.(promise, message, listener);
}

export function notAMethod(key: Key, found: unknown): Error {
  return wrongValue(
    'NO_HANDLER',
    `a function as the handler ${String(key)}`,
    found,
    'If it is a field, it must be set before a message arrives.',
  );
}
