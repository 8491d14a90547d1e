// The baseline is ES2020. These supply, or check for, what is newer.
import { MessengerError } from './errors.js';

/** Supplies a well-known symbol that the runtime lacks, under the key that compilers fall back to. */
export function ensureSymbol(name: string): void {
  const symbols = Symbol as unknown as Record<string, symbol>;
  symbols[name] ??= Symbol.for(`Symbol.${name}`);
}

/** The baseline is ES2020, so the features that need more check for it first. */
export function requireWeakReferences(feature: string, alternative: string): void {
  if (typeof WeakRef === 'function' && typeof FinalizationRegistry === 'function') return;
  throw new MessengerError(
    'UNSUPPORTED',
    `${feature} needs WeakRef and FinalizationRegistry, which this runtime lacks. ${alternative}`,
  );
}
