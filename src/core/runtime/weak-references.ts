import { MessengerError } from '../errors/messenger-error.js';

/** The baseline is ES2020, so the features that need more check for it first. */
export function requireWeakReferences(feature: string, alternative: string): void {
  if (typeof WeakRef === 'function' && typeof FinalizationRegistry === 'function') return;
  throw new MessengerError(
    'UNSUPPORTED',
    `${feature} needs WeakRef and FinalizationRegistry in the runtime. ${alternative}`,
  );
}
