// A bundler, or two versions in node_modules, can load this package more than once. The copies share
// nothing but this, by which they can say so instead of losing messages. Its shape must not change.

interface Shared {
  /** For each copy, whether its `hermes` has a subscription. */
  readonly hasSubscriptions: (() => boolean | number)[];
  /** The prototypes and metadata objects that any copy's decorators were put on. */
  readonly decorated: WeakSet<object>;
  hasWarned: boolean;
}

const KEY = Symbol.for('boo-messenger.copies');

export const allCopies: Shared = Reflect.get(globalThis, KEY) ?? {
  hasSubscriptions: [],
  decorated: new WeakSet(),
  hasWarned: false,
};
Reflect.defineProperty(globalThis, KEY, { value: allCopies });

export const KEEP_ONE_COPY =
  'Keep one: see npm ls boo-messenger, or for a bundler, Next.js in docs/frameworks.md.';
