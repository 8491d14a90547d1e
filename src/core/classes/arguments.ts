// Reading the classes and messages that users pass in.
import { isFunction, isObject, wrongValue } from '../checks.js';
import { KEEP_ONE_COPY } from '../copies.js';
import { type ClassInfo, findClassInfo } from './class-info.js';

const SECOND_COPY = `It belongs to a second copy of boo-messenger. ${KEEP_ONE_COPY}`;
const IMPORT_CYCLE = 'An import cycle is the usual cause: move the class to a module of its own.';
const LOST_CLASS =
  'Create one with new: a class is not a message, and a copy made by spread, structuredClone or JSON.parse has lost its class.';

/** Undefined if the value is no message class. */
export function findClass(type: unknown): ClassInfo | undefined {
  const prototype: unknown = isFunction(type) && type.prototype;
  return isObject(prototype) ? findClassInfo(prototype, type) : undefined;
}

export function readClass(type: unknown): ClassInfo {
  const info = findClass(type);
  if (info !== undefined) return info;
  let fix: string | undefined;
  if (!type) fix = IMPORT_CYCLE;
  else if (isFunction(type) && isFromAnotherCopy(type.prototype)) fix = SECOND_COPY;
  throw wrongValue('NOT_A_MESSAGE_CLASS', 'a class that extends Message', type, fix);
}

/** One class or an array of them, without repeats. */
export function readClasses(types: unknown): readonly ClassInfo[] {
  if (!Array.isArray(types) || types.length === 0) return [readClass(types)];
  return Array.from(new Set(Array.from(types, readClass)));
}

export function classOfMessage(message: unknown): ClassInfo {
  const info = isObject(message) ? findClassInfo(Object.getPrototypeOf(message)) : undefined;
  if (info !== undefined) return info;
  const fix = isFromAnotherCopy(message) ? SECOND_COPY : LOST_CLASS;
  throw wrongValue('NOT_A_MESSAGE', 'a message', message, fix);
}

export function checkIsRequest(info: ClassInfo): ClassInfo {
  if (info.role === 'request') return info;
  throw wrongValue('NOT_A_REQUEST', 'a class that extends RequestMessage', info.type);
}

export function isFromAnotherCopy(value: unknown): boolean {
  return isObject(value) && 'boo-messenger' in value;
}
