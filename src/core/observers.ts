// What the core tells those who observe a send: `/devtools`, `/otel`, `/testing` and links.
import type { ObservingExtension } from './extension.js';
import type { Step } from './routing/matching.js';
import type { SendContext, Work } from './send-context.js';

/** Runs a part of a send, such as a handler, and returns what that returned. */
export type Task = () => unknown;

/** What an observer may know of a send. */
export type ObservedSend = Readonly<
  Pick<SendContext, 'message' | 'info' | 'via' | 'interceptors' | 'cancellation'>
>;

/**
 * Observes one send. What an `around` method returns is run in place of its task. Each frame that it
 * adds is on the stack once for every nested send, and 200 of those must fit.
 */
export interface SendObserver {
  /** The task is the send, middleware included. */
  aroundSend?(task: Task): Task;
  /** The task is a part of the send that goes on after an await. */
  aroundResume?(task: Task): Task;
  /** A handler has taken the message. If it has a scheduler, its task runs later. */
  aroundHandler?(step: Step, task: Task): Task;
  /** This handler's `STOP` has kept the message from the rest. */
  onStop?(step: Step): void;
  /** This handler's task will not run after all. */
  onSkip?(step: Step): void;
  /** An error is on its way to `onError` or the sender. */
  onError?(error: unknown): void;
  /** The caller gets its outcome, with these errors. A part that outlasts the send ends again. */
  onEnd?(errors: readonly unknown[]): void;
}

type Notice = 'onStop' | 'onSkip' | 'onError' | 'onEnd';

/** The observers of one send, as one. The first is outermost. */
export class Observers {
  constructor(readonly all: readonly SendObserver[]) {}

  around(hook: 'aroundSend' | 'aroundResume', task: Task): Task {
    return this.all.reduceRight((inner, each) => each[hook]?.(inner) ?? inner, task);
  }

  aroundHandler(step: Step, task: Task): Task {
    return this.all.reduceRight((inner, each) => each.aroundHandler?.(step, inner) ?? inner, task);
  }

  notify<H extends Notice>(hook: H, value: Parameters<Required<SendObserver>[H]>[0]): void {
    for (const each of this.all) each[hook]?.(value as never);
  }
}

/** Asks each extension for an observer of this send. Returns what to run in place of its work. */
export function startObservers(context: SendContext, work: Work): Work {
  const { dispatcher } = context;
  const all = [...(context.observers?.all ?? [])];
  for (const extension of dispatcher.extensions as Partial<ObservingExtension>[]) {
    const observer = extension.observeSend?.(context, dispatcher);
    if (observer !== undefined) all.push(observer);
  }
  if (all.length === 0) return work;
  context.observers = new Observers(all);
  return context.observers.around('aroundSend', () => work(context));
}
