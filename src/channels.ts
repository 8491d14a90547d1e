import { isObject, refuse } from './errors.js';
import type { Hub, MessengerOptions } from './hub.js';
import type { Messenger } from './messenger.js';
import { CHANNELS } from './registry.js';
import { subscribe } from './subscribing.js';

export function channelOf(
  hub: Hub,
  key: unknown,
  create: (options: MessengerOptions) => Messenger,
  hubOf: (messenger: Messenger) => Hub,
): Messenger {
  const known =
    hub.byValue.get(key ?? refuse('BAD_ARGUMENT', "a channel's key", key)) ??
    hub.byObject.get(key as object);
  if (known && !hubOf(known).disposed) return known;
  const channel = hub.spawn?.() ?? create(hub.options);
  const child = hubOf(channel);
  const onClose = (): void => child.dispose();
  // Weak, because the channel's handlers may capture its key.
  subscribe(hub, [CHANNELS], onClose, { weak: true, owner: child, onClose });
  child.warned = hub.warned;
  child.compile = hub.compile;
  if (isObject(key)) {
    hub.byObject.set(key, channel);
  } else {
    // Bound, because a closure that mentions the key would make `onClose` keep an object key too.
    child.onDispose = hub.byValue.delete.bind(hub.byValue.set(key, channel), key);
  }
  return channel;
}
