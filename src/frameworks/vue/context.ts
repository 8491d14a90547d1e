// Where a function has been called.
import { getCurrentInstance, hasInjectionContext, inject, ssrContextKey } from 'vue';
import { MessengerError } from '../../core/index.js';

export function isOnServer(): boolean {
  return hasInjectionContext() && inject(ssrContextKey, null) !== null;
}

/** Only a component that takes over a server's HTML has an element during `setup`. */
export function isHydrating(): boolean {
  return Boolean(getCurrentInstance()?.vnode.el);
}

export function outsideSetup(call: string): MessengerError {
  return new MessengerError(
    'BAD_ARGUMENT',
    `${call} was called outside a component's setup. Call it there, before any await, or use the messenger directly.`,
  );
}
