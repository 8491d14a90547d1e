// Running the parts of a send in OpenTelemetry's context, with or without a context manager.

import {
  type Context,
  context as contextApi,
  ROOT_CONTEXT,
  type Span,
  trace,
} from '@opentelemetry/api';
import type { SendObserver, Step, Task } from '../../core/extension.js';

/** Without a manager, this still joins the sends that handlers make before they await. */
let unmanaged: Context | undefined;

const PROBE = ROOT_CONTEXT.setValue(Symbol('boo-messenger probe'), true);

export function activeContext(): Context {
  return unmanaged ?? contextApi.active();
}

/** There is no span if the SDK has failed to start it. */
export function withSpan(context: Context, span: Span | undefined): Context {
  return span === undefined ? context : trace.setSpan(context, span);
}

export function inContext(context: Context, task: Task): Task {
  // Bound, so that it adds no frame to those of the manager.
  if (hasManager()) return contextApi.with.bind(contextApi, context, task);
  return () => {
    const outer = unmanaged;
    unmanaged = context;
    try {
      return task();
    } finally {
      unmanaged = outer;
    }
  };
}

/** Asked each time, since one may be registered or disabled later. */
function hasManager(): boolean {
  if (contextApi.active() !== ROOT_CONTEXT) return true;
  return contextApi.with(PROBE, () => contextApi.active() === PROBE);
}

/** Marks a context, and all that are made from it, as those of one send. */
const SEND = Symbol('boo-messenger send');

/** Keeps the parts of one send in its context, so that a trace goes on even if it gets no spans. */
export class SendScope implements SendObserver {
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

  aroundHandler(_: Step, task: Task): Task {
    return this.aroundResume(task);
  }

  /** With what middleware has added. But middleware may also call `next` from within another send. */
  protected currentContext(): Context {
    const active = activeContext();
    return active.getValue(SEND) === this.mark ? active : this.context;
  }
}
