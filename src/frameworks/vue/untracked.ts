// A handler runs inside whatever sent its message. If that is an effect, the effect would depend on
// all that the handler reads, and send again when that changes.
import { effectScope, ReactiveEffect } from 'vue';
import { isFunction } from '../../core/checks.js';
import type { HandlerMethod } from '../../core/extension.js';
import { handlerMethod, ListenerMethods } from '../../core/routing/view.js';

/** Vue 3.4 demands the second argument, and calls it when the work changes what it has read. */
const Effect: new <T>(work: () => T, onChange: () => void) => ReactiveEffect<T> = ReactiveEffect;

/** Vue exports no way to pause tracking, so a passing effect takes the dependencies. */
export function untracked<T>(work: () => T): T {
  // Detached, or the scope that is active would keep it.
  const effect = effectScope(true).run(() => new Effect(work, () => {}))!;
  try {
    return effect.run();
  } finally {
    effect.stop();
  }
}

/** The options that are called during a send. */
interface Callbacks {
  filter?: ((message: never) => unknown) | undefined;
  scheduler?: unknown;
}

export function withUntrackedCallbacks<O extends Callbacks>(options: O): O {
  const { filter, scheduler } = options;
  return {
    ...options,
    ...(isFunction(filter) && { filter: untracking(filter) }),
    ...(isFunction(scheduler) && { scheduler: untracking(scheduler) }),
  };
}

function untracking(callback: (value: never) => unknown): (value: never) => unknown {
  return (value) => untracked(() => callback(value));
}

export function untrackedMethods({ all, hasForeignDecorators }: ListenerMethods): ListenerMethods {
  return new ListenerMethods(all.map(untrackedMethod), hasForeignDecorators);
}

function untrackedMethod(method: HandlerMethod): HandlerMethod {
  const read = (listener: object): unknown => {
    // Even reading a method of a reactive object is tracked.
    const found = untracked(() => method.read?.(listener) ?? Reflect.get(listener, method.key));
    if (!isFunction(found)) return found;
    return (message: unknown) => untracked(() => Reflect.apply(found, listener, [message]));
  };
  return handlerMethod({ ...withUntrackedCallbacks(method), read });
}
