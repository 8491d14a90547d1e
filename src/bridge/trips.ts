// What keeps rings safe. Each send that leaves a messenger gets a serial number, and names the
// messengers that pass it on. The names end every circle, and the number tells a second copy.
import type { Message } from '../index.js';
import { Seen } from './seen.js';
import type { Frame } from './transport.js';

/** One send, across all the bridges that it takes. */
export interface Trip {
  readonly origin: number;
  readonly serial: number;
  readonly via: readonly number[] | undefined;
}

/** A trip as it leaves one messenger. A link that is asked for it twice has met a new send. */
interface Departure {
  readonly trip: Trip;
  readonly links: object[];
}

/** On a message that a bridge has made. A WeakMap would cost the collector too much for each. */
const CAME_BY = Symbol('came by');

const EVERY_LINK = {};

interface Arrived {
  readonly [CAME_BY]?: object;
}

export function randomId(): number {
  return Math.floor(Math.random() * Number.MAX_SAFE_INTEGER);
}

/** For good, so that not even a handler that sends it on later can echo it. */
export function cameBy(message: Message, link: object): boolean {
  const by = (message as Arrived)[CAME_BY];
  return by === link || by === EVERY_LINK;
}

/** For the stored copy of this messenger's own send, which every link has had already. */
export function keepLocal(message: Message): void {
  Object.defineProperty(message, CAME_BY, { value: EVERY_LINK });
}

/** The trips of one messenger, which all its links share. */
export class Trips {
  /** With one link there is nothing to agree on, and nothing is noted. */
  linkCount = 0;
  private readonly id = randomId();
  private nextSerial = 0;
  private readonly seen = new Seen();
  private readonly departures = new WeakMap<Message, Departure>();

  hasComeRound({ origin, via }: Frame): boolean {
    return origin !== undefined && (origin === this.id || via?.includes(this.id) === true);
  }

  isStraightFromHere({ origin, via = [] }: Frame): boolean {
    return (via[via.length - 1] ?? origin) === this.id;
  }

  /** Says whether this messenger should take it. One from a sender that numbers nothing is always new. */
  isNew(frame: Frame): boolean {
    if (frame.origin === undefined) return true;
    return !this.hasComeRound(frame) && this.seen.add(frame.origin, frame.serial!);
  }

  noteArrival(message: Message, { origin, serial, via = [] }: Frame, link: object): void {
    Object.defineProperty(message, CAME_BY, { value: link });
    if (origin === undefined || this.linkCount < 2) return;
    this.departures.set(message, {
      trip: { origin, serial: serial!, via: [...via, this.id] },
      links: [],
    });
  }

  /** The same for each link that takes this send of the message. */
  tripOf(message: Message, link: object): Trip {
    const known = this.linkCount < 2 ? undefined : this.departures.get(message);
    if (known !== undefined && !known.links.includes(link)) {
      known.links.push(link);
      return known.trip;
    }
    const trip = { origin: this.id, serial: this.nextSerial++, via: undefined };
    if (this.linkCount > 1) this.departures.set(message, { trip, links: [link] });
    return trip;
  }
}
