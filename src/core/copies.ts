// A bundler, or two versions in node_modules, can load this package more than once. The copies share
// nothing but this, by which they can say so instead of losing messages. Its shape must not change.
import type { Dispatcher } from './dispatcher.js';
import { MessengerError } from './errors.js';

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
  'Keep one: see npm ls boo-messenger. jest.resetModules makes one: import everything again after it. A bundler may have made it, as Next.js does: see node_modules/boo-messenger/docs/frameworks.md.';

// Each copy of the package has a `hermes` of its own, and a message on one reaches no other.

/** Makes this copy's `hermes` warn, once in a process, if it is used while another has listeners. */
export function watchOtherCopies(dispatcher: Dispatcher): void {
  // Bound, since any function of ours in the list would keep this whole copy alive.
  const own = Reflect.get.bind(undefined, dispatcher.store.count, 'subscriptions') as () => number;
  allCopies.hasSubscriptions.push(own);
  dispatcher.warnOfOtherCopies = () => {
    const { hasSubscriptions, hasWarned } = allCopies;
    if (hasWarned || !hasSubscriptions.some((each) => each !== own && each())) return;
    allCopies.hasWarned = true;
    const text = `A second copy of boo-messenger has listeners on its own hermes, and they miss what is sent on this one. ${KEEP_ONE_COPY}`;
    dispatcher.warnings.give(new MessengerError('SECOND_COPY', text));
  };
}
