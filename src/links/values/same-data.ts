import { isObject } from '../../core/checks.js';
import type { Format } from '../link/frames.js';
import { packVersion2 } from './packer.js';

const AS_JSON: Format = { isJson: true, hasStandIns: true, hasStackTraces: false };
const PACKING = { format: AS_JSON, maxBytes: Infinity, noteLostClass(): void {} };

/** Whether two messages would arrive with the same fields. False if either cannot cross. */
export function isSameData(a: object, b: object): boolean {
  try {
    const [first, second] = [a, b].map((each) => packVersion2(each, { label: '' }, PACKING));
    return isSameJson(first, second);
  } catch {
    return false;
  }
}

/** A schema may have changed the order of keys. */
function isSameJson(a: unknown, b: unknown): boolean {
  if (!isObject(a) || !isObject(b)) return a === b;
  const keys = Object.keys(a);
  if (Array.isArray(a) !== Array.isArray(b) || keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => isSameJson(Reflect.get(a, key), Reflect.get(b, key)));
}
