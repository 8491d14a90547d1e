// What the `messages` option does: it warns of each `onMsg` method that is named after no class.
import { channelsOf } from '../core/channels.js';
import { readClasses } from '../core/classes/arguments.js';
import type { ClassInfo } from '../core/classes/class-info.js';
import type { Dispatcher } from '../core/dispatcher.js';
import type { ListenerMethods } from '../core/listeners/handler-method.js';
import { joinNames, nameOfListener } from '../core/listeners/handler-names.js';
import type { CHECK_METHODS, CheckingList } from '../core/listeners/unknown-methods.js';
import { RequestMessage, UnhandledMessage } from '../core/message.js';
import { hasFixedName } from './defined-names.js';
import { meantFor } from './spelling.js';

/** What to say of a method, by its key. */
type Problems = ReadonlyMap<string, string>;

const UNLISTED_BASE = 'List that base class too, or the method will not run in minified code.';

export function methodCheckFor(listed: readonly ClassInfo[]): CheckingList[typeof CHECK_METHODS] {
  const all = [...listed, ...readClasses([RequestMessage, UnhandledMessage])];
  const classes = Array.from(new Set(all.flatMap((info) => info.ancestry)));
  // A game listens with new objects in every frame, so each listener class is looked at once.
  const known = new WeakMap<ListenerMethods, Problems>();

  function checkListener(dispatcher: Dispatcher, listener: object, methods: ListenerMethods): void {
    if (!known.has(methods)) known.set(methods, problemsOf(methods, classes));
    for (const [key, problem] of known.get(methods)!) {
      const method = joinNames(nameOfListener(listener), key);
      dispatcher.warnings.giveOnce('UNKNOWN_METHOD', method, `${method} ${problem}`);
    }
  }

  /** A module may have listened at its import, before the option was set. */
  function checkAll(dispatcher: Dispatcher): void {
    for (const { subscriber, methods } of dispatcher.store.inBuckets()) {
      if (subscriber && methods) checkListener(dispatcher, subscriber.target, methods);
    }
    for (const channel of channelsOf(dispatcher)) {
      if (channel.settings.own.messages === undefined) checkAll(channel);
    }
  }

  return (dispatcher, listener, methods) =>
    listener && methods ? checkListener(dispatcher, listener, methods) : checkAll(dispatcher);
}

function problemsOf(methods: ListenerMethods, classes: readonly ClassInfo[]): Problems {
  const classesNamed = (name: string): ClassInfo[] => classes.filter((info) => info.name === name);
  const problems = new Map<string, string>();
  for (const { key, name } of methods.all) {
    if (name === undefined || classesNamed(name).some(hasFixedName)) continue;
    // A method for an unlisted ancestor runs now, but would stop in production.
    const fix = classesNamed(name).length > 0 ? UNLISTED_BASE : suggestionFor(name, classes);
    problems.set(String(key), `is named after no class in "messages". ${fix}`);
  }
  for (const [key, name] of methods.misspelt) {
    const isHandler = methods.all.some((method) => method.key === key);
    if (!isHandler && classesNamed(name).length > 0 && !methods.byName.has(name))
      problems.set(key, `will never run. Did you mean onMsg${name}?`);
  }
  return problems;
}

function suggestionFor(name: string, classes: readonly ClassInfo[]): string {
  const meant = meantFor(name, classes, (info) => String(info.type.name))?.name;
  return meant ? `Did you mean onMsg${meant}?` : 'Rename it, or list its class.';
}
