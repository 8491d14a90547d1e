// Noticing that a bundler has renamed a class that a listener has an `onMsg` method for.
import { describeValue } from '../checks.js';
import type { ClassInfo } from '../classes/class-info.js';
import type { Dispatcher } from '../dispatcher.js';
import type { Warnings } from '../errors.js';
import type { ListenerMethods } from './handler-method.js';

/** Whether the class or an ancestor may have had another name. */
export function mayBeRenamed(sent: ClassInfo): boolean {
  return sent.ancestry.some((info) => seemsMinified(info, sent) || info.nameWithoutDigits);
}

/** The class, of this one and its ancestors, whose method the listener may have under its old name. */
export function lostName(methods: ListenerMethods, sent: ClassInfo): ClassInfo | undefined {
  if (!methods.all.some((method) => method.name)) return undefined;
  for (const info of sent.ancestry) {
    if (methods.byName.get(info.name)) return undefined;
    if (seemsMinified(info, sent) || methods.byName.get(info.nameWithoutDigits)) return info;
  }
  return undefined;
}

export function warnOfLostName(
  warnings: Warnings,
  methods: ListenerMethods,
  sent: ClassInfo,
): void {
  const lost = lostName(methods, sent);
  if (lost === undefined) return;
  warnings.giveOnce(
    'LOST_NAME',
    lost,
    `No onMsg method is named after the class ${describeValue(lost.type.name)}, which a bundler may have renamed. List it in defineMessages, give it a static messageName, use @handles, or use boo-messenger/vite or a bundler's keep-names option.`,
  );
}

/** The same, for every listener that the class meets. */
export function warnOfLostNames({ store, warnings }: Dispatcher, info: ClassInfo): void {
  const names = Array.from(store.buckets.keys()).filter((key) => typeof key === 'string');
  for (const { methods } of store.inBuckets([...info.ancestry, ...names])) {
    if (methods !== undefined) warnOfLostName(warnings, methods, info);
  }
}

/** An anonymous ancestor is a mixin, which never had a name. */
function seemsMinified(info: ClassInfo, sent: ClassInfo): boolean {
  return info.isMinified && (info.name !== undefined || info === sent);
}
