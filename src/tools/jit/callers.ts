// A function for each method of each listener class. There the engine meets just one class, and
// reads the method in a third of the time. Unlike a compiled route, it outlives its listeners.
import { type HandlerMethod, notAMethod, type Step } from '../../core/seam.js';
import { evaluate } from './evaluate.js';

/** The key is passed in, so that no text of the user's is in the source. */
const SOURCE = `return (listener, message) => {
  const method = listener[key];
  if (typeof method !== 'function') throw notAMethod(key, method);
  return method.call(listener, message);
};`;

export function addCallers(steps: readonly Step[]): void {
  for (const { method } of steps) {
    if (method === undefined || method.read) continue;
    method.caller ??= evaluate<HandlerMethod['caller']>(SOURCE, { key: method.key, notAMethod });
  }
}
