let isForbidden = false;
let generated = 0;

/** Runs source with these names in scope. Undefined where evaluation is forbidden, which it tries once. */
export function evaluate<T>(source: string, scope: Record<string, unknown>): T | undefined {
  if (isForbidden) return undefined;
  // The number keeps V8 from sharing one function, and what it learnt there, between callers.
  const body = `'use strict'; // ${generated++}
    const { ${Object.keys(scope).join(', ')} } = scope;
    ${source}`;
  try {
    return new Function('scope', body)(scope);
  } catch (error) {
    // By name, since the error may come from another realm. Bad source would be a fault of ours.
    if ((error as Error).name === 'SyntaxError') throw error;
    isForbidden = true;
    return undefined;
  }
}
