// No runtime says how much stack is left, so this finds out by using some.

/** About 100 kB as arguments: room for a few more sends, and for compiling what reports the loop. */
const PROBE_ARGUMENTS = 12_000;

let padding: undefined[] | undefined;

export function hasStackRoom(): boolean {
  try {
    padding ??= new Array<undefined>(PROBE_ARGUMENTS).fill(undefined);
    Reflect.apply(Function.prototype, undefined, padding);
    return true;
  } catch {
    return false;
  }
}

export function isStackOverflow(error: unknown): boolean {
  // By its text: the class differs between engines, and between realms.
  const text = (error as Error | undefined)?.message;
  return typeof text === 'string' && /^(Maximum call stack size|too much recursion)/.test(text);
}
