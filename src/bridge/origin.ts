/** A constructor that returns its argument makes a subclass put its fields on that object. */
class Given {
  constructor(target: object) {
    return target;
  }
}

/** Marks a message with the link that it came in by. Unlike a WeakSet, it costs the collector nothing. */
export class Origin extends Given {
  readonly #link: symbol;

  constructor(message: object, link: symbol) {
    super(message);
    this.#link = link;
  }

  static is(message: object, link: symbol): boolean {
    return #link in message && message.#link === link;
  }
}
