const SERIALS_PER_PAGE = 4096;
/** Each takes half a kilobyte. */
const MOST_PAGES = 4096;

/**
 * The sends that have arrived lately, as one bit each. The highest serial would not do, since two
 * paths, or two members of a queue group, may bring one sender's messages out of order.
 */
export class Seen {
  /** Oldest first. */
  private readonly pages = new Map<string, Uint8Array>();
  /** Runs from one sender are usual, and making a key costs more than the rest. */
  private last: { origin: number; number: number; bits: Uint8Array } | undefined = undefined;

  /** Says whether it is new. */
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
    if (this.pages.size > MOST_PAGES) this.pages.delete(this.pages.keys().next().value!);
    this.last = { origin, number, bits };
    return bits;
  }
}
