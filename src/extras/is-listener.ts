import { methodsOf } from '../core/listeners/discovery.js';
import { couldBeListener } from '../core/listeners/listen.js';

/** Whether `listen` would accept this: an object with an `onMsg`, `@handles` or `@responds` method. */
export function isListener(value: unknown): boolean {
  return couldBeListener(value) && !Array.isArray(value) && methodsOf(value).all.length > 0;
}
