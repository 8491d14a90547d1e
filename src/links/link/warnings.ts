// The warnings of a link, and the checks that keep them from repeating.
import { describeValue, textOfError } from '../../core/checks.js';
import { MessengerError, withCause } from '../../core/errors.js';
import { type ClassInfo, classOfMessage, type Core } from '../../core/extension.js';
import type { Message } from '../../core/index.js';
import { definedKeys, hasFixedName } from '../../extras/defined-names.js';

const warned = new WeakSet<MessengerError>();

/** Once for each error object: a message that is too large fails for every client with the same one. */
export function warnOnce(warnings: Core['warnings'], error: unknown): void {
  const warning = asWarning(error);
  if (warned.has(warning)) return;
  warned.add(warning);
  warnings.give(warning);
}

/** `onWarning` takes only our errors, so a handler's or a transport's becomes the `cause` of one. */
export function asWarning(error: unknown): MessengerError {
  if (error instanceof MessengerError) return error;
  const text = `A bridge carries on after an error: ${textOfError(error)}. Give it an onError to deal with these.`;
  return withCause(new MessengerError('BRIDGE_FAILED', text), error);
}

export function warnOfLostClass(warnings: Core['warnings'], instance: object): void {
  const text = `A field holds ${describeValue(instance)}, which arrives as plain data, without its class or its #private state. Give the class a toJSON, or send plain data.`;
  warnings.giveOnce('ARRIVES_CHANGED', Object.getPrototypeOf(instance), text);
}

const checkedForPrivateFields = new WeakSet<ClassInfo>();

/** Only the source text of a class shows its #private members. */
export function warnOfPrivateFields(warnings: Core['warnings'], info: ClassInfo): void {
  if (checkedForPrivateFields.has(info)) return;
  checkedForPrivateFields.add(info);
  const sources = info.ancestry.map(({ type }) => Function.prototype.toString.call(type));
  if (!sources.some((source) => source.includes('this.#'))) return;
  const text = `${info.label} arrives without its #private members, since its constructor does not run there. Make them public.`;
  warnings.giveOnce('ARRIVES_CHANGED', info, text);
}

/** A minified name differs from build to build, so its messages would quietly not arrive. */
export function warnOfLostNames(warnings: Core['warnings'], listed: readonly ClassInfo[]): void {
  for (const { name, isMinified, type } of listed.flatMap((info) => info.ancestry)) {
    if (!name || !isMinified) continue;
    const text = `The class "${name}" crosses a bridge under a name that a bundler may have changed. List it in defineMessages before you call bridge, give it a static messageName, or turn on the bundler's keep-names option.`;
    warnings.giveOnce('LOST_NAME', type, text);
  }
}

/** Its name is on the wire too. This shows the fault in development, where the name is still whole. */
export function warnOfUnlistedBases(
  warnings: Core['warnings'],
  listed: readonly ClassInfo[],
): void {
  for (const info of listed.filter((each) => definedKeys.has(each))) {
    for (const base of info.ancestry.filter((each) => each.name && !hasFixedName(each))) {
      const text = `${info.label} is listed in defineMessages, but its base class ${describeValue(base.type)} is not. List that too, or ${info.label} will not cross a bridge from minified code.`;
      warnings.giveOnce('LOST_NAME', base.type, text);
    }
  }
}

const failuresSeen = new WeakMap<Core, Set<string>>();

/** Whether no responder of this class has failed with this class of error before. */
export function isFirstFailure(core: Core, request: Message, error: unknown): boolean {
  const seen = failuresSeen.get(core) ?? new Set();
  const sort = error instanceof Error ? error.constructor.name : typeof error;
  const key = `${classOfMessage(request).id} ${sort}`;
  if (seen.has(key)) return false;
  failuresSeen.set(core, seen.add(key));
  return true;
}
