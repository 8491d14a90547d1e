// Message ids, which stop loops and duplicates where links form a cycle. Each send gets a serial
// number, which shows a duplicate, and lists the messengers that relay it, which shows a loop.
import type { Message } from '../../core/index.js';
import type { Encoding, Format, Frame, Once } from './frames.js';
import { markCameBy, type Source } from './sources.js';

const SERIALS_PER_PAGE = 4096;
/** Each takes half a kilobyte. */
const MAX_PAGES = 4096;

/** Identifies one send on all the links that it crosses. */
export interface MessageId {
  readonly origin: number;
  readonly serial: number;
  readonly via: readonly number[] | undefined;
}

/** One send's frame, for all the links that have this format and limit. */
export interface SharedFrame {
  readonly format: Format;
  readonly maxBytes: number;
  readonly frame: Once<Frame>;
  readonly encoding: Encoding;
  /** Of the frame as state, which is the same for all untrusted clients. */
  readonly encodingAsState: Encoding;
}

/** One send as it leaves a messenger, for all the links that take it. */
export interface OutgoingMessage {
  readonly id: MessageId;
  /** For the links that write the same frame. */
  shared?: SharedFrame;
}

/** A link that asks about a message twice, or is newer than this record, is seeing a new send. */
interface TrackedMessage extends OutgoingMessage {
  readonly asked: Set<number>;
  readonly newestLink: number;
}

/** Stands for all links when a request gets its id, which it does only once. */
export const ALL_ASKERS: Source = { number: 0, peer: undefined };

export function randomId(): number {
  return Math.floor(Math.random() * Number.MAX_SAFE_INTEGER);
}

/** Makes and checks message ids for all the links of one messenger. */
export class MessageIds {
  /** With one link, no other link needs the same id, so messages are not tracked. */
  linkCount = 0;
  private readonly messengerId = randomId();
  private nextSerial = 0;
  private readonly seen = new MessageIdSet();
  private readonly tracked = new WeakMap<Message, TrackedMessage>();
  private newestLink = 0;

  newSource(peer: unknown): Source {
    return { number: ++this.newestLink, peer };
  }

  hasLooped({ origin, via }: Frame): boolean {
    return (
      origin !== undefined &&
      (origin === this.messengerId || via?.includes(this.messengerId) === true)
    );
  }

  wasLastSentHere({ origin, via = [] }: Frame): boolean {
    return (via[via.length - 1] ?? origin) === this.messengerId;
  }

  /** False for a duplicate, or a frame that has looped. A frame without an id is always new. */
  isNew(frame: Frame): boolean {
    if (frame.origin === undefined) return true;
    return !this.hasLooped(frame) && this.seen.add(frame.origin, frame.serial!);
  }

  noteArrival(message: Message, { origin, serial, via = [] }: Frame, link: Source): void {
    markCameBy(message, link);
    if (origin === undefined || this.linkCount < 2) return;
    this.note(message, { origin, serial: serial!, via: [...via, this.messengerId] });
  }

  /** All links get the same result for one send. Each link must call this exactly once per send. */
  outgoingFor(message: Message, { number }: Source): OutgoingMessage {
    if (this.linkCount < 2) return { id: this.newId() };
    const known = this.tracked.get(message);
    const isSameSend = known && number <= known.newestLink && !known.asked.has(number);
    const outgoing = isSameSend ? known : this.note(message, this.newId());
    outgoing.asked.add(number);
    return outgoing;
  }

  private newId(): MessageId {
    return { origin: this.messengerId, serial: this.nextSerial++, via: undefined };
  }

  private note(message: Message, id: MessageId): TrackedMessage {
    const outgoing = { id, asked: new Set<number>(), newestLink: this.newestLink };
    this.tracked.set(message, outgoing);
    return outgoing;
  }
}

/**
 * Recent message ids, as one bit each. Keeping only the highest serial would not work, since two
 * paths, or two members of a queue group, may bring one sender's messages out of order.
 */
export class MessageIdSet {
  /** Oldest first. */
  private readonly pages = new Map<string, Uint8Array>();
  /** Runs from one sender are usual, and making a key costs more than the rest. */
  private last: { origin: number; number: number; bits: Uint8Array } | undefined = undefined;

  /** Says whether the id is new. */
  add(origin: number, serial: number): boolean {
    const bits = this.pageOf(origin, Math.floor(serial / SERIALS_PER_PAGE));
    const at = serial % SERIALS_PER_PAGE;
    const before = bits[at >> 3]!;
    bits[at >> 3] = before | (1 << (at & 7));
    return bits[at >> 3] !== before;
  }

  has(origin: number, serial: number): boolean {
    const bits = this.pageOf(origin, Math.floor(serial / SERIALS_PER_PAGE));
    const at = serial % SERIALS_PER_PAGE;
    return (bits[at >> 3]! & (1 << (at & 7))) !== 0;
  }

  private pageOf(origin: number, number: number): Uint8Array {
    if (this.last?.origin === origin && this.last.number === number) return this.last.bits;
    const key = `${origin} ${number}`;
    const bits = this.pages.get(key) ?? new Uint8Array(SERIALS_PER_PAGE / 8);
    this.pages.set(key, bits);
    if (this.pages.size > MAX_PAGES) this.pages.delete(this.pages.keys().next().value!);
    this.last = { origin, number, bits };
    return bits;
  }
}
