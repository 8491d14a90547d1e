/** Supplies a well-known symbol that the runtime lacks, under the key that compilers fall back to. */
export const ensureSymbol = (name: string): symbol =>
  ((Symbol as unknown as Record<string, symbol>)[name] ??= Symbol.for(`Symbol.${name}`));
