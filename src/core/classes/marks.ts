// The library's own classes are defined in the front, which no lower folder may import. They make
// themselves known by what their prototypes hold under these keys.

export type Role = 'root' | 'request' | 'unhandled';

/** The `Role` of `Message`, `RequestMessage` or `UnhandledMessage`. */
export const ROLE: unique symbol = Symbol();

/** The class `UnhandledMessage`, on every message. */
export const UNHANDLED_CLASS: unique symbol = Symbol();

/** A message or its prototype, as the library reads it. */
export interface Marked {
  readonly [ROLE]: Role;
  readonly [UNHANDLED_CLASS]: new (message: never) => object;
  /** The `id` of the nearest class that has one. A string key, so other copies can see it too. */
  readonly 'boo-messenger': number;
}
