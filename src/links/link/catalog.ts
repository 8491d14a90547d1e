import { describeValue } from '../../core/checks.js';
import {
  checkIsRequest,
  type ClassInfo,
  isInAny,
  namesVersion,
  readClasses,
} from '../../core/extension.js';
import { MessengerError } from '../../core/index.js';
import type { BridgeOptions } from './bridge.js';

/** Short enough for a NATS subject, whose protocol line may not pass 4 kB. */
export const MAX_TYPE_LENGTH = 2000;

type Choice = 'outgoing' | 'incoming' | 'asks' | 'answers' | 'retained';

/** Only letters and digits stay, so that no name can mean anything in a path or a subject. */
const escape = (name: string): string =>
  name.replace(/[^A-Za-z0-9]/g, (unit) => `-${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** Base class first. `Message` and anonymous mixins have no name, and are left out. */
const namesOf = (info: ClassInfo): string[] =>
  info.ancestry.flatMap(({ name }) => (name ? escape(name) : [])).reverse();

/** Without repeats, and without any family that another contains. */
export function outermost<T>(families: readonly T[], isIn: (inner: T, outer: T) => boolean): T[] {
  return Array.from(new Set(families)).filter(
    (family) => !families.some((other) => other !== family && isIn(family, other)),
  );
}

const isUnder = (info: ClassInfo, family: ClassInfo): boolean => info.isUnder(family);

/** What a class is called on the wire. A link's catalog also checks that it can be told apart. */
export function wireTypeOf(info: ClassInfo): string {
  return namesOf(info).join('.');
}

/** The families that are in both. */
export function overlapOf(some: readonly ClassInfo[], others: readonly ClassInfo[]): ClassInfo[] {
  return [
    ...some.filter((info) => isInAny(info, others)),
    ...others.filter((info) => isInAny(info, some)),
  ];
}

/** Which classes may cross one bridge, and what they are called on the wire. */
export class Catalog {
  readonly listed: readonly ClassInfo[];
  // Families, of which none in one list contains another.
  readonly asks: readonly ClassInfo[];
  readonly answers: readonly ClassInfo[];
  readonly outgoing: readonly ClassInfo[];
  readonly incoming: readonly ClassInfo[];
  readonly retained: readonly ClassInfo[];
  /** Whether the user named a family in `incoming`, and did not just get the default. */
  readonly hasIncomingOption: boolean;
  readonly hasRetainedOption: boolean;
  private readonly byName = new Map<string, ClassInfo>();
  private paths = new WeakMap<ClassInfo, string>();
  private readonly byPath = new Map<string, ClassInfo>();
  /** That of the names in those three. `defineMessages` may run after the link has opened. */
  private namesVersion: number | undefined = undefined;

  constructor(given: BridgeOptions) {
    this.listed = readClasses(given.types);
    if (this.listed.some((info) => info.name === undefined)) {
      const text =
        'A class in "types" has no name. List it in defineMessages, or give it a static messageName.';
      throw new MessengerError('BAD_OPTION', text);
    }
    this.readNames();
    this.asks = this.narrow(given, 'asks', []);
    this.answers = this.narrow(given, 'answers', []);
    const requests = [...this.asks, ...this.answers];
    const others = this.listed.filter((info) => !isInAny(info, requests));
    this.outgoing = this.narrow(given, 'outgoing', others);
    this.incoming = this.narrow(given, 'incoming', others);
    this.hasIncomingOption = given.incoming !== undefined && this.incoming.length > 0;
    this.retained = this.narrow(given, 'retained', []);
    this.hasRetainedOption = given.retained !== undefined;
    const crossing = [...this.outgoing, ...this.incoming];
    const stray = this.retained.find((family) => overlapOf([family], crossing).length === 0);
    if (stray !== undefined) {
      const text = `"retained" names ${stray.label}, which is neither sent out nor taken in. Add it to "outgoing" or "incoming".`;
      throw new MessengerError('BAD_OPTION', text);
    }
  }

  /** The listed classes that are taken in. */
  get takenIn(): ClassInfo[] {
    return this.listed.filter((info) => isInAny(info, this.incoming));
  }

  takesState(info: ClassInfo): boolean {
    return isInAny(info, this.retained) && isInAny(info, this.incoming);
  }

  sendsState(info: ClassInfo): boolean {
    return isInAny(info, this.retained) && isInAny(info, this.outgoing);
  }

  /** The envelope's `type` for a class, which may be an unlisted subclass of a listed one. */
  pathOf(info: ClassInfo): string {
    if (this.namesVersion !== namesVersion) this.readNames();
    return this.paths.get(info) ?? this.addPath(info);
  }

  /** The class to create for an envelope's `type`: the nearest that is listed, if it is in these families. */
  classFor(path: string, families: readonly ClassInfo[]): ClassInfo | undefined {
    if (this.namesVersion !== namesVersion) this.readNames();
    const info = this.byPath.get(path) ?? this.nearest(path.split('.'));
    return info && isInAny(info, families) ? info : undefined;
  }

  private readNames(): void {
    this.byName.clear();
    this.byPath.clear();
    this.paths = new WeakMap();
    for (const info of this.listed) {
      this.checkName(info);
      this.byName.set(escape(info.name!), info);
    }
    for (const info of this.listed) this.byPath.set(this.addPath(info), info);
    // Last, so that a clash is reported for each message until it is mended.
    this.namesVersion = namesVersion;
  }

  private addPath(info: ClassInfo): string {
    for (const each of info.ancestry) this.checkName(each);
    const path = wireTypeOf(info);
    if (path.length > MAX_TYPE_LENGTH) {
      const text = `The names in the ancestry of ${describeValue(info.type).slice(0, 80)} pass ${MAX_TYPE_LENGTH} characters. Shorten them with messageName.`;
      throw new MessengerError('TOO_LARGE', text);
    }
    this.paths.set(info, path);
    return path;
  }

  private nearest(names: readonly string[]): ClassInfo | undefined {
    for (const name of Array.from(new Set(names)).reverse()) {
      const info = this.byName.get(name);
      // The sender may know more ancestors than we do. If it lacks one of ours, its class is another.
      if (info && namesOf(info).every((each) => names.includes(each))) return info;
    }
    return this.byName.get('');
  }

  private checkName(info: ClassInfo): void {
    const other = info.name ? this.byName.get(escape(info.name)) : undefined;
    if (other && other !== info) {
      throw new MessengerError(
        'NAME_CLASH',
        `Two message classes are called ${info.name}, so a receiver could not tell them apart. Rename one, or give it a static messageName.`,
      );
    }
  }

  private narrow(
    given: BridgeOptions,
    option: Choice,
    byDefault: readonly ClassInfo[],
  ): ClassInfo[] {
    const types = given[option];
    if (types === undefined) return outermost(byDefault, isUnder);
    const families = Array.isArray(types) && types.length === 0 ? [] : readClasses(types);
    if (option === 'asks' || option === 'answers') families.forEach(checkIsRequest);
    const chosen = families.flatMap((family) => {
      const members = this.listed.filter((info) => info.isUnder(family));
      if (members.length) return members;
      throw new MessengerError(
        'BAD_OPTION',
        `"${option}" names ${family.label}, which covers nothing in "types". Add it there.`,
      );
    });
    return outermost(chosen, isUnder);
  }
}
