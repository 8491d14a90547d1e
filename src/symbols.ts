/** Supplies a well-known symbol that the runtime lacks, under the key that compilers fall back to. */
export function ensureSymbol(name: string): void {
  if (!(name in Symbol)) Reflect.set(Symbol, name, Symbol.for(`Symbol.${name}`));
}
