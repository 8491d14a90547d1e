// The processes that share a consumer. During a deploy they list different classes, and a message
// should go to one that lists its class.
import type { Subscription } from '@nats-io/nats-core';
import { isWithin } from '../../link/frames.js';
import { Subjects } from '../nats/subjects.js';
import { familiesOf } from './consumers.js';
import type { Notes } from './notes.js';
import type { ReaderParts } from './reader.js';
import { retrying } from './server.js';

/** How long a member caches the record. A member that adds a class waits as long before `ready`. */
export const CLASSES_CACHE_TIME = 250;
const PRESENCE_TIMEOUT = 2000;
const CLASSES = 'classes';
/** For each message that this member has handed over in about the last second. */
const DELAY_PER_HANDOVER = 5;

/**
 * Tries to add this member's classes to the record, and says whether any was missing. Writing
 * `always` shows that this member may write notes.
 */
export async function recordClasses(
  notes: Notes,
  listed: readonly string[],
  { always = false } = {},
): Promise<boolean> {
  const record = await notes.read<string[]>(CLASSES);
  const known = record?.value ?? [];
  const all = Array.from(new Set([...known, ...listed])).sort();
  const wasMissing = all.length > known.length;
  if (wasMissing || always) await notes.replace(CLASSES, record, all);
  return wasMissing;
}

/** For a new consumer, which inherits nothing from a deleted one of its name. */
export async function startRecord(notes: Notes, listed: readonly string[]): Promise<void> {
  await notes.write(CLASSES, [...listed].sort());
}

export class Members {
  private readonly own: ReadonlySet<string>;
  private readonly presence: Subjects;
  private readonly subscriptions: Subscription[];
  private record: { readAt: number; classes: Promise<string[]> } | undefined = undefined;
  private handOvers = { recent: 0, at: 0 };

  constructor(private readonly parts: ReaderParts) {
    const { connection, link, settings } = parts;
    this.own = new Set(link.listed);
    this.presence = new Subjects(`_BOO.${settings.stream}.members.${settings.consumer}`);
    // Without notes the permission for these is likely missing too, and that was warned of.
    const answered = parts.notes === undefined ? [] : link.listed;
    this.subscriptions = answered.map((type) =>
      connection.subscribe(this.presence.of(type), {
        queue: 'members',
        callback: (error, call) =>
          error ? parts.fail('Answering members', error) : void call.respond(),
      }),
    );
  }

  isListedHere(type: string): boolean {
    return this.own.has(type);
  }

  /** The recorded class that is nearest to the type, if that is nearer than any which is listed here. */
  async nearerClassFor(type: string, isTakenIn: boolean): Promise<string | undefined> {
    const ancestors = (await this.recorded()).filter((each) => isWithin(type, each));
    const nearest = ancestors.sort((a, b) => b.length - a.length)[0];
    if (nearest === undefined || !isTakenIn) return nearest;
    const names = type.split('.');
    const depth = depthIn(names, nearest);
    return Array.from(this.own).some((each) => depthIn(names, each) >= depth) ? undefined : nearest;
  }

  /** Whether a member that lists the class is running now. */
  async hasMemberFor(type: string): Promise<boolean> {
    const options = { timeout: PRESENCE_TIMEOUT };
    return this.parts.connection.request(this.presence.of(type), undefined, options).then(
      () => true,
      () => false,
    );
  }

  /** A few messages find their member quickly, and a backlog of them does not crowd out the rest. */
  nextHandOverDelay(): number {
    const at = performance.now();
    const recent = 1 + this.handOvers.recent * Math.exp((this.handOvers.at - at) / 1000);
    this.handOvers = { recent, at };
    return recent * DELAY_PER_HANDOVER;
  }

  leave(): void {
    for (const subscription of this.subscriptions) subscription.unsubscribe();
  }

  private recorded(): Promise<string[]> {
    const now = performance.now();
    if (this.record === undefined || now - this.record.readAt >= CLASSES_CACHE_TIME)
      this.record = { readAt: now, classes: this.readRecord() };
    return this.record.classes;
  }

  /** The consumer's families count too, since a member without notes records nothing else. */
  private async readRecord(): Promise<string[]> {
    const { manager, notes, settings, shouldRetry } = this.parts;
    const [{ config }, record] = await Promise.all([
      retrying(() => manager.consumers.info(settings.stream, settings.consumer!), shouldRetry),
      notes?.read<string[]>(CLASSES),
    ]);
    return [...(familiesOf(config) ?? []), ...(record?.value ?? [])];
  }
}

/** How deep a class is in an ancestry, or -1. The ancestry may have classes that `type` lacks. */
function depthIn(names: readonly string[], type: string): number {
  if (type === '') return 0;
  const own = type.split('.');
  return own.every((name) => names.includes(name)) ? names.lastIndexOf(own.pop()!) + 1 : -1;
}
