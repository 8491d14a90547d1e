import type { Hold } from '../entry.js';
import { builtIn, isUnder, type Kind, kindOfClass, labelOf } from '../kinds.js';
import { lostName } from '../lost-names.js';
import type { Member } from '../members.js';
import type { MessageClass } from '../message.js';
import { hubOf, type Messenger } from '../messenger.js';
import { MIDDLEWARE } from '../registry.js';
import { byOrder, namedAfter, nearest, type Step, stepsOf } from '../steps.js';
import { liveHold, schedulerOf } from '../turns.js';
import { holdsOf } from './holds.js';
import { handlerName, listenerName, oneLine } from './labels.js';
import { meantFor } from './spelling.js';

/** Who would get a message of this class, in order, and who would not and why. For people to read. */
export function explain(messenger: Messenger, type: MessageClass): string {
  const hub = hubOf(messenger);
  const kind = kindOfClass(type);
  const holds = holdsOf(hub);
  const steps = holds.flatMap((hold) => stepsOf(hold, kind)).sort(byOrder);
  const live = steps.filter(liveHold);
  const middleware = hub.registry
    .everyEntry()
    .filter((each) => each.active && each.kinds?.[0] === MIDDLEWARE);

  const lines = [kind.line.map(labelOf).join(' < ')];
  const section = (title: string, items: string[], numbered: boolean): void => {
    if (items.length)
      lines.push(title, ...items.map((item, i) => `  ${numbered ? `${i + 1}.` : '-'} ${item}`));
  };
  if (hub.disposed) lines.push('The messenger is disposed.');
  if (middleware.length)
    lines.push(`It passes ${middleware.length} middleware first, which may drop it.`);
  const handlers = distinct(live.filter((step) => !responds(step)));
  section('Would run, in order:', handlers.map(describe), true);
  if (!handlers.length) lines.push('No handler would run.');
  section(
    'Responders, for request and requestAll:',
    distinct(live.filter(responds)).map(describe),
    true,
  );
  const misses = holds.flatMap((hold) => missesOf(hold, kind, live));
  section('Would not run:', [...new Set(misses)], false);
  return lines.map(oneLine).join('\n');
}

const responds = ({ entry, member }: Step): boolean => !!(member?.responds || entry.hold!.responds);

const isFiltered = ({ entry, member }: Step): boolean => !!(member?.filter || entry.hold!.filter);

const leadsTo = (step: Step, hold: Hold, member: Member | undefined): boolean =>
  member
    ? step.member?.key === member.key && step.entry.hold!.target === hold.target
    : step.entry === hold.entry;

/** Without the steps whose method an earlier step is sure to have run. */
function distinct(steps: Step[]): Step[] {
  return steps.filter(({ entry, member }, index) =>
    steps
      .slice(0, index)
      .every((earlier) => isFiltered(earlier) || !leadsTo(earlier, entry.hold!, member)),
  );
}

function describe(step: Step): string {
  const hold = step.entry.hold!;
  const notes = [
    step.priority && `priority ${step.priority}`,
    isFiltered(step) && 'if its filter passes',
    !responds(step) && schedulerOf(step) && 'scheduled',
    (hold.once || step.member?.once) && 'once',
  ].filter(Boolean);
  return handlerName(hold, step.member) + (notes.length ? ` (${notes.join(', ')})` : '');
}

/** Why the handlers of one subscription that seem meant for this class would not get it. */
function missesOf(hold: Hold, kind: Kind, live: readonly Step[]): string[] {
  const { members, kinds } = hold.entry;
  const running = (member?: Member): boolean => live.some((step) => leadsTo(step, hold, member));
  const misses = (members ?? [undefined]).flatMap((member) => {
    const reason = !running(member) && reasonFor(hold, member, kind);
    return reason ? `${handlerName(hold, member)}: ${reason}` : [];
  });
  if (!members || (kinds && !nearest(kinds, kind))) return misses;
  const lost = lostName(members, kind);
  if (lost) {
    misses.push(
      `${listenerName(hold)}: the class is called "${lost.type.name}" at run time, so a bundler may have renamed it. Use static messageName, @handles or keep-names`,
    );
  } else if (kinds && !misses.length && !members.some(running)) {
    misses.push(
      `${listenerName(hold)}: it listens to ${labelOf(kinds[0]!)}, but has no onMsg${labelOf(kind)}`,
    );
  }
  return misses;
}

function reasonFor(hold: Hold, member: Member | undefined, kind: Kind): string | undefined {
  const { kinds: scope, members, active } = hold.entry;
  if (stepsOf(hold, kind).some((step) => step.member === member)) {
    return active ? 'it is once, and has run' : 'its subscription is paused';
  }
  const classes = member ? member.kinds : scope;
  const handled = classes
    ? nearest(classes, kind)
    : kind.line.find((each) => each.name === member!.name);
  if (!handled)
    return classes ? sameName(classes, kind) : misspelling(member!.name!, members!, kind);

  const subscribed = scope ? nearest(scope, kind) : handled;
  if (!subscribed) {
    return sameName(scope!, kind) ?? `it listens only to ${scope!.map(labelOf).join(', ')}`;
  }
  if (member && !classes) {
    const chosen = kind.line.map((each) => namedAfter(members!, each.name)).find(Boolean)!;
    if (chosen !== member) return `${chosen.key as string} is more specific`;
  }
  const exact = member?.exact && handled !== kind ? handled : hold.exact && subscribed;
  if (exact && exact !== kind) return `it is exact, so it gets ${labelOf(exact)} but no subclass`;
  return isUnder(kind, builtIn.unhandled)
    ? 'UnhandledMessage goes only where it is named'
    : undefined;
}

function sameName(classes: readonly Kind[], kind: Kind): string | undefined {
  const twin = classes.find(({ name }) => name && kind.line.some((each) => each.name === name));
  return twin && `it listens to another class called ${twin.name}. Is a module loaded twice?`;
}

function misspelling(name: string, members: readonly Member[], kind: Kind): string | undefined {
  const meant = meantFor(name, kind.line);
  // A listener that has the right method too means some other class by this one.
  if (!meant || namedAfter(members, meant.name)) return undefined;
  return `this class is not called ${name}. Did you mean onMsg${meant.name}?`;
}
