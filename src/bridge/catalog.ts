import { fail } from '../errors.js';
import { isUnder, type Kind, kindsOf, labelOf } from '../kinds.js';
import type { MessageTypes } from '../message.js';

/** Only letters and digits stay, so that no name can mean anything in a path or a subject. */
const escape = (name: string): string =>
  name.replace(/[^A-Za-z0-9]/g, (unit) => `-${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** Eldest first. `Message` and anonymous mixins have no name, and are left out. */
const namesOf = (kind: Kind): string[] =>
  kind.line.flatMap(({ name }) => (name ? escape(name) : [])).reverse();

const eldest = (kinds: readonly Kind[]): Kind[] =>
  kinds.filter((kind) => !kinds.some((other) => other !== kind && isUnder(kind, other)));

/** Which classes may cross one bridge, and what they are called on the wire. */
export class Catalog {
  readonly listed: readonly Kind[];
  /** The families that go out, and that come in. None contains another. */
  readonly outgoing: readonly Kind[];
  readonly incoming: readonly Kind[];
  private readonly byName = new Map<string, Kind>();
  private readonly paths = new WeakMap<Kind, string>();
  private readonly byPath = new Map<string, Kind>();

  constructor(types: MessageTypes, outgoing = types, incoming = types) {
    this.listed = kindsOf(types);
    for (const kind of this.listed) {
      if (kind.name === undefined) {
        fail('BAD_OPTION', 'A class in "types" has no name. Give it a static messageName.');
      }
      this.checkName(kind);
      this.byName.set(escape(kind.name), kind);
    }
    for (const kind of this.listed) this.byPath.set(this.pathOf(kind), kind);
    this.outgoing = this.narrow(outgoing, 'outgoing');
    this.incoming = this.narrow(incoming, 'incoming');
  }

  /** The envelope's `type` for a class, which may be an unlisted subclass of a listed one. */
  pathOf(kind: Kind): string {
    let path = this.paths.get(kind);
    if (path === undefined) {
      for (const each of kind.line) this.checkName(each);
      this.paths.set(kind, (path = namesOf(kind).join('.')));
    }
    return path;
  }

  /** The class to create for an envelope's `type`: the nearest that is listed, if it may come in. */
  classFor(path: string): Kind | undefined {
    const kind = this.byPath.get(path) ?? this.nearest(path.split('.'));
    return kind && this.incoming.some((family) => isUnder(kind, family)) ? kind : undefined;
  }

  private nearest(names: readonly string[]): Kind | undefined {
    for (const name of [...new Set(names)].reverse()) {
      const kind = this.byName.get(name);
      // The sender may know more ancestors than we do. With other ones, it means another class.
      if (kind && namesOf(kind).every((each) => names.includes(each))) return kind;
    }
    return this.byName.get('');
  }

  private checkName(kind: Kind): void {
    const other = kind.name ? this.byName.get(escape(kind.name)) : undefined;
    if (other && other !== kind) {
      fail(
        'NAME_CLASH',
        `Two message classes are called ${kind.name}, so a receiver could not tell them apart. Give one a static messageName.`,
      );
    }
  }

  private narrow(types: MessageTypes, option: string): Kind[] {
    const families = Array.isArray(types) && !types.length ? [] : kindsOf(types);
    const chosen = families.flatMap((family) => {
      const members = this.listed.filter((kind) => isUnder(kind, family));
      if (members.length) return members;
      fail(
        'BAD_OPTION',
        `"${option}" names ${labelOf(family)}, which covers nothing in "types". Add it there.`,
      );
    });
    return eldest([...new Set(chosen)]);
  }
}
