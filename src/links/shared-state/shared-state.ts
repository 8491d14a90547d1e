/*
 * The retained state that one messenger shares, for all its links.
 *
 * Each class has one entry: its last change, which may be that it was forgotten. The newer stamp wins,
 * so sides that have received the same changes agree, in whatever order those came.
 */
import {
  announceForget,
  type ClassInfo,
  type Core,
  coreOf,
  extend,
  type Extension,
  isInAny,
  onDispose,
  replayNewer,
  retainWith,
} from '../../core/extension.js';
import type { Message, Messenger } from '../../core/index.js';
import { attemptAll } from '../../core/several-errors.js';
import { wireTypeOf } from '../link/catalog.js';
import type { LinkParts } from '../link/link-parts.js';
import { randomId } from '../link/message-ids.js';
import { catchRejections } from '../link/receiving.js';
import type { Source } from '../link/sources.js';
import type { StateLink } from './state-link.js';

/** Orders changes: by a logical clock, and then by the id of the messenger that made them. */
export interface Stamp {
  /** Below zero for what was retained before it was shared, so that any real change wins. */
  readonly clock: number;
  readonly by: number;
  /** Set if the change came from a server. Such a change is never sent back to a server. */
  readonly served?: true;
}

export interface Change {
  /** The type at the sender. `info` may be only an ancestor, the nearest that is listed here. */
  readonly type: string;
  readonly info: ClassInfo;
  /** Undefined if it is forgotten. */
  readonly message: Message | undefined;
}

export interface Entry extends Change {
  readonly stamp: Stamp;
  /** The link that it came by, if any. */
  readonly source: Source | undefined;
}

export function sharedStateOf(messenger: Messenger): SharedState {
  const known = coreOf(messenger).extensions.find((each) => each instanceof SharedState);
  return known ?? new SharedState(messenger);
}

export class SharedState implements Extension {
  readonly links = new Set<StateLink>();
  /** The highest clock value that this messenger has made or seen. */
  private clock = 0;
  private readonly id = randomId();
  private readonly entries = new Map<string, Entry>();
  /** Families stay when their links close, so that changes made while offline get stamps too. */
  private readonly families: ClassInfo[] = [];
  private readonly retained: Core['retained'];

  constructor(private readonly messenger: Messenger) {
    this.retained = coreOf(messenger).retained;
    onDispose(messenger, extend(messenger, this));
  }

  share(families: readonly ClassInfo[]): void {
    const added = families.filter((family) => !isInAny(family, this.families));
    if (added.length === 0) return;
    const defaults = this.retained.list(added).filter(([info]) => !isInAny(info, this.families));
    this.families.push(...added);
    defaults.forEach(([info, message], index) => {
      const stamp = { clock: index - defaults.length, by: this.id };
      const type = wireTypeOf(info);
      this.entries.set(type, { type, info, message, stamp, source: undefined });
    });
  }

  get(type: string): Entry | undefined {
    return this.entries.get(type);
  }

  /** Oldest first. */
  all(): Entry[] {
    return Array.from(this.entries.values()).sort(oldestFirst);
  }

  /** The retained messages of this entry's family that are newer than it. Oldest first. */
  newerInFamily({ info, stamp }: Entry): Entry[] {
    return this.entriesInFamily(info, stamp);
  }

  nextStamp(): Stamp {
    return { clock: ++this.clock, by: this.id };
  }

  advanceClock({ clock }: Stamp): void {
    this.clock = Math.max(this.clock, clock);
  }

  onRetain(info: ClassInfo, message: Message): void {
    if (isInAny(info, this.families)) this.changeLocally({ type: wireTypeOf(info), info, message });
  }

  onForget(family: ClassInfo): void {
    for (const link of this.links) link.role.noteForgotten?.(family);
    for (const entry of this.all()) {
      const { info, message } = entry;
      // Another extension may have run first, and made the application call `retain` again.
      if (message && info.isUnder(family) && !this.retained.has(info, message))
        this.changeLocally({ ...entry, message: undefined });
    }
  }

  /** Marks an entry that a server has too, so that it is not offered to another server. */
  markServed(entry: Entry): void {
    this.entries.set(entry.type, { ...entry, stamp: { ...entry.stamp, served: true } });
  }

  /** Makes an entry the newest, where the other side has shown that its clock was behind. */
  restamp(old: Entry): void {
    const overtaken = old.message ? this.newerInFamily(old) : [];
    const entry = { ...old, stamp: { ...old.stamp, ...this.nextStamp() } };
    this.entries.set(entry.type, entry);
    this.moveToEnd([entry]);
    replayNewer(this.messenger, overtaken, [entry]);
  }

  /**
   * Applies a change from a link, and throws what its handlers throw. Middleware may delay the
   * message, so `stampNow` is called last. It returns undefined if the change is outdated by then.
   */
  apply(
    link: LinkParts,
    change: Change,
    stampNow: () => Stamp | undefined,
    onMade?: () => void,
  ): void {
    const { messenger } = this;
    const make = (): Entry | undefined => {
      const stamp = link.core.isDisposed ? undefined : stampNow();
      return stamp && this.put({ ...change, stamp, source: link.source });
    };
    const { message, info } = change;
    if (message === undefined) {
      if (make() === undefined) return;
      onMade?.();
      return announceForget(messenger, info, this);
    }
    const keep = (deliver: () => void): void => {
      const entry = make();
      if (entry === undefined) return;
      const newer = this.newerInFamily(entry);
      this.moveToEnd(newer);
      onMade?.();
      const isCurrent = (each: Entry): boolean => this.get(each.type) === each;
      // A handler of the whole family must end on the same message on every side.
      const replay = (): void => replayNewer(messenger, [entry], newer.filter(isCurrent));
      attemptAll([deliver, replay], (step) => step());
    };
    retainWith(messenger, message, keep, catchRejections(link, message, 'retain'));
  }

  changeLocally(change: Change): void {
    this.publish({ ...change, stamp: this.nextStamp(), source: undefined });
  }

  private put(entry: Entry): Entry {
    const { type, info, message } = entry;
    const old = this.entries.get(type);
    this.entries.set(type, entry);
    if (old?.message && (message === undefined || old.info !== info)) this.drop(old.info);
    if (message !== undefined) this.retained.keep(info, message);
    this.publish(entry);
    return entry;
  }

  /** Unknown subclasses arrive as one class here, so another of them may take its place. */
  private drop(info: ClassInfo): void {
    this.retained.drop(info);
    const family = this.entriesInFamily(info);
    if (!family.some((other) => other.info === info)) return;
    for (const other of family) this.retained.keep(other.info, other.message!);
  }

  private publish(entry: Entry): void {
    this.entries.set(entry.type, entry);
    for (const link of this.links) link.offer(entry);
  }

  private moveToEnd(entries: readonly Entry[]): void {
    for (const entry of entries) {
      if (entry.message) this.retained.keep(entry.info, entry.message);
      for (const link of this.links) link.role.resend?.(entry);
    }
  }

  private entriesInFamily(info: ClassInfo, after?: Stamp): Entry[] {
    const isWanted = (entry: Entry): boolean =>
      (after === undefined || isNewer(entry.stamp, after)) &&
      entry.message !== undefined &&
      areInOneFamily(entry.info, info);
    return Array.from(this.entries.values()).filter(isWanted).sort(oldestFirst);
  }
}

/** Whether they have an ancestor in common, other than `Message`. */
function areInOneFamily(a: ClassInfo, b: ClassInfo): boolean {
  return a.ancestry[a.ancestry.length - 2] === b.ancestry[b.ancestry.length - 2];
}

export function isNewer(stamp: Stamp, other: Stamp): boolean {
  return stamp.clock === other.clock ? stamp.by > other.by : stamp.clock > other.clock;
}

function oldestFirst(a: Entry, b: Entry): number {
  return isNewer(a.stamp, b.stamp) ? 1 : -1;
}
