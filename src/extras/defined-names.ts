// Which classes `defineMessages` has named.
import { hasOwn } from '../core/checks.js';
import { type ClassInfo, ROLE } from '../core/classes/class-info.js';

/** The key under which each class has been defined. */
export const definedKeys = new WeakMap<ClassInfo, string>();

/** Whether no minifier can change its name. */
export function hasFixedName(info: ClassInfo): boolean {
  return definedKeys.has(info) || hasOwn(info.type, 'messageName') || hasOwn(info.prototype, ROLE);
}
