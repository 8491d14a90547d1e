import { MessengerError, show } from './errors.js';
import type { Hub } from './hub.js';
import type { Kind } from './kinds.js';
import type { Member } from './members.js';
import { BY_NAME } from './registry.js';
import { entriesFor } from './routes.js';
import { namedAfter } from './steps.js';

/** An anonymous ancestor is a mixin, which never had a name. */
const isMinified = (each: Kind, sent: Kind): unknown =>
  each.minified && (each.name || each === sent);

/** The class in this line whose `onMsg` method these members may have, under a name it has lost. */
export function lostName(members: readonly Member[], kind: Kind): Kind | undefined {
  if (!members.some((member) => member.name)) return undefined;
  for (const each of kind.line) {
    if (namedAfter(members, each.name)) break;
    if (isMinified(each, kind) || namedAfter(members, each.stem)) return each;
  }
  return undefined;
}

export function warnOfLostName(hub: Hub, members: readonly Member[], kind: Kind): void {
  const lost = lostName(members, kind);
  if (!lost || hub.warned.has(lost)) return;
  hub.warned.add(lost);
  (hub.options.onWarning ?? console.warn)(
    new MessengerError(
      'LOST_NAME',
      `No onMsg method is named after the class ${show(lost.type.name)}, which a bundler may have renamed. Give it a static messageName, use @handles, or turn on the bundler's keep-names option.`,
    ),
  );
}

/** Checks every listener that a class meets. The usual class has a sound name and costs nothing. */
export function checkNames(hub: Hub, kind: Kind): void {
  const { registry } = hub;
  for (const suspect of kind.line) {
    const address = isMinified(suspect, kind) ? BY_NAME : suspect.stem;
    if (!address || hub.warned.has(suspect)) continue;
    const named = suspect.minified ? registry.everyEntry(true) : [];
    for (const { members } of [
      ...registry.read(address, kind),
      ...named,
      ...entriesFor(registry, kind),
    ]) {
      if (members) warnOfLostName(hub, members, kind);
    }
  }
}
