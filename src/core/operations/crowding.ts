// `maxListeners`: a warning for subscriptions that pile up, as they do when nobody ends them.
import type { ClassInfo } from '../classes/class-info.js';
import type { Address } from '../listeners/handler-method.js';
import type { SubscriptionStore } from '../subscriptions/store.js';
import type { Dispatcher } from '../state/dispatcher.js';

/** It comes before the subscription is added, so that an `onWarning` that throws changes nothing. */
export function warnIfCrowded(dispatcher: Dispatcher, addresses: readonly Address[]): void {
  const { maxListeners } = dispatcher.settings;
  if (maxListeners === Infinity) return;
  for (const address of addresses) {
    if (countFor(dispatcher.store, address) < maxListeners) continue;
    const isName = typeof address === 'string';
    dispatcher.warnings.giveOnce(
      'MAX_LISTENERS',
      isName ? address : (address.name ?? address),
      `${isName ? address || 'Message' : address.label} has more than ${maxListeners} subscriptions, which may be a leak. End those not in use, or raise maxListeners.`,
    );
  }
}

/** A class's subscriptions are filed under the class itself, and under its name. */
function countFor({ shelves }: SubscriptionStore, address: Address): number {
  const sameClass =
    typeof address === 'string'
      ? Array.from(shelves.keys()).filter((each) => (each as ClassInfo).name === address)
      : (address.name ?? []);
  return [address].concat(sameClass).reduce((sum, each) => sum + (shelves.get(each)?.size ?? 0), 0);
}
