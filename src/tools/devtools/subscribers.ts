import type { Dispatcher, Subscriber } from '../../core/seam.js';

/** Those of the open subscriptions of listeners, functions and responders, oldest first. */
export function subscribersOf(dispatcher: Dispatcher): Subscriber[] {
  return dispatcher.store.filedUnder().flatMap((subscription) => subscription.subscriber ?? []);
}
