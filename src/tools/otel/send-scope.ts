import type { Context } from '@opentelemetry/api';
import type { SendObserver, Task } from '../../core/extension.js';
import { activeContext, inContext } from './active.js';

/** Marks a context, and all that are made from it, as those of one send. */
const SEND = Symbol('boo-messenger send');

/** Keeps the parts of one send in its context, however late they run. */
export class SendScope {
  /** Not `this`, since a timer keeps its context, and would keep the message. */
  private readonly mark = {};
  private readonly context: Context;

  constructor(context: Context) {
    this.context = context.setValue(SEND, this.mark);
  }

  aroundSend(task: Task): Task {
    return inContext(this.context, task);
  }

  aroundResume(task: Task): Task {
    return inContext(this.currentContext(), task);
  }

  /** With what middleware has added. But middleware may also call `next` from within another send. */
  protected currentContext(): Context {
    const active = activeContext();
    return active.getValue(SEND) === this.mark ? active : this.context;
  }
}

/** For a send that gets no spans, so that the trace goes on beyond it. */
export function carryThrough(context: Context): SendObserver {
  const scope = new SendScope(context);
  return {
    aroundSend: (task) => scope.aroundSend(task),
    aroundResume: (task) => scope.aroundResume(task),
    aroundHandler: (_, task) => scope.aroundResume(task),
  };
}
