// OpenTelemetry's active context, and a fallback for where no context manager is registered.
import {
  type Context,
  context as contextApi,
  ROOT_CONTEXT,
  type Span,
  trace,
} from '@opentelemetry/api';
import type { Task } from '../../core/extension.js';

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
