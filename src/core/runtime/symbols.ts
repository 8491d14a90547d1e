/** Supplies a well-known symbol that the runtime lacks, under the key that compilers fall back to. */
export function ensureSymbol(name: string): void {
  const symbols = Symbol as unknown as Record<string, symbol>;
  symbols[name] ??= Symbol.for(`Symbol.${name}`);
}
