// Warning of a method that is meant to be a handler, but is named after no class.
import type { ClassInfo } from '../classes/class-info.js';
import type { Dispatcher } from '../dispatcher.js';
import type { ListenerMethods } from './handler-method.js';
import { joinNames, nameOfListener } from './handler-names.js';

/** A list from `defineMessages` brings its check along, so that only those who use one ship it. */
export const CHECK_METHODS = Symbol();

export interface CheckingList {
  /** Without a listener, it checks all that are listening. */
  [CHECK_METHODS](dispatcher: Dispatcher, listener?: object, methods?: ListenerMethods): void;
}

/** A misspelt method may be an ordinary one, so its warning waits for the class that it nearly names. */
export function checkMethods(
  dispatcher: Dispatcher,
  listener: object,
  methods: ListenerMethods,
): void {
  dispatcher.settings.messages?.[CHECK_METHODS](dispatcher, listener, methods);
  for (const [key, name] of methods.misspelt) {
    const method = joinNames(nameOfListener(listener), key);
    if (methods.byName.has(name) || dispatcher.misspelt.has(method)) continue;
    dispatcher.misspelt.set(method, name);
    // A class is looked at when its route is built.
    dispatcher.routes.clear();
  }
}

export function warnOfMisspelt({ misspelt, warnings }: Dispatcher, sent: ClassInfo): void {
  for (const [method, name] of misspelt) {
    if (!sent.ancestry.some((info) => info.name === name)) continue;
    const text = `${method} will never run. Did you mean onMsg${name}?`;
    warnings.giveOnce('UNKNOWN_METHOD', method, text);
  }
}
