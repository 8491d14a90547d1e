// Each copy of the package has a `hermes` of its own, and a message on one reaches no other.
import { MessengerError } from '../errors/messenger-error.js';
import { allCopies, KEEP_ONE_COPY } from '../runtime/copies.js';
import type { Dispatcher } from '../state/dispatcher.js';

/** Makes this copy's `hermes` warn, once in a process, if it is used while another has listeners. */
export function watchOtherCopies(dispatcher: Dispatcher): void {
  // Bound, since any function of ours in the list would keep this whole copy alive.
  const own = Reflect.get.bind(undefined, dispatcher.store.census, 'subscriptions') as () => number;
  allCopies.hasSubscriptions.push(own);
  dispatcher.warnOfOtherCopies = () => {
    const { hasSubscriptions, hasWarned } = allCopies;
    if (hasWarned || !hasSubscriptions.some((each) => each !== own && each())) return;
    allCopies.hasWarned = true;
    const text = `A second copy of boo-messenger has listeners on its own hermes, which miss what is sent here. ${KEEP_ONE_COPY}`;
    dispatcher.warnings.give(new MessengerError('SECOND_COPY', text));
  };
}
