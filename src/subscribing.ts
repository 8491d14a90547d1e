import { Entry, type Terms } from './entry.js';
import { fail, isFunction, isObject, refuse } from './errors.js';
import type { Hub } from './hub.js';
import { findKind, type Kind, kindsOf } from './kinds.js';
import { warnOfLostName } from './lost-names.js';
import { membersOf } from './members.js';
import { LISTEN_RULES, readOptions } from './options.js';
import { replay } from './retained.js';

/** Subscribes a function, with options that were already checked. */
export function subscribe(hub: Hub, kinds: readonly Kind[], handler: object, terms: Terms): Entry {
  if (!isFunction(handler)) refuse('BAD_ARGUMENT', 'a function as the handler', handler);
  if (terms.weak && !terms.owner) {
    fail(
      'BAD_OPTION',
      '"weak" needs an "owner": name the object that the function should live as long as.',
    );
  }
  hub.checkOpen();
  const entry = hub.registry.add(new Entry(hub.registry, kinds), handler, terms);
  if (terms.replay) replay(hub, [entry], true);
  return entry;
}

const isListener = (value: unknown): value is object => isObject(value) && !isFunction(value);

/** `listen([types,] listener, options?)`. */
export function listen(hub: Hub, args: unknown[]): Entry {
  const typed = Array.isArray(args[0]) || (args.length > 1 && !isListener(args[0]));
  const kinds = typed ? kindsOf(args.shift()) : [undefined];
  const [owner, options] = args;
  if (!isListener(owner)) {
    refuse('BAD_ARGUMENT', 'an object as the listener', owner, 'For a function, use on.');
  }
  const terms: Terms = { owner, ...readOptions('listen', LISTEN_RULES, options as Terms) };
  const members = membersOf(owner);
  if (!members.length)
    refuse(
      'NO_HANDLER',
      'a listener with a handler',
      owner,
      'Give it an onMsg method, or one with @handles.',
    );
  for (const kind of kinds) if (kind) warnOfLostName(hub, members, kind);
  hub.checkOpen();

  const { registry } = hub;
  const siblings = registry.ownedBy(owner).filter((hold) => hold.entry.members);
  if (members.some((member) => member.once)) terms.spent = siblings[0]?.spent ?? [];
  const added: Entry[] = [];
  for (const kind of kinds) {
    if (siblings.some((hold) => hold.entry.kinds?.[0] === kind)) continue;
    const entry = registry.add(new Entry(registry, kind?.alone, members), owner, terms);
    if (added.length) added.at(-1)!.rest = entry;
    added.push(entry);
    terms.handle = added[0]!;
  }
  if (terms.replay || members.some((member) => member.replay)) replay(hub, added, terms.replay);
  const known = siblings.find((hold) => kinds.includes(hold.entry.kinds?.[0] as never))!;
  return added[0] ?? known.handle ?? known.entry;
}

/** `stopListening([types,] listener)`. */
export function stopListening({ registry }: Hub, args: unknown[]): boolean {
  const kinds = args.length > 1 && kindsOf(args.shift());
  const [owner] = args;
  if (!isObject(owner) || findKind(owner)) refuse('BAD_ARGUMENT', 'a listener or owner', owner);
  const holds = registry
    .ownedBy(owner)
    .filter(({ entry }) => !kinds || (entry.members && kinds.includes(entry.kinds?.[0] as Kind)));
  for (const { entry } of holds) registry.remove(entry);
  return !!holds.length;
}
