import { isObject, refuse } from './errors.js';
import type { Hub, MessengerOptions } from './hub.js';
import type { Messenger } from './messenger.js';
import { DEPENDENTS } from './registry.js';
import { subscribe } from './subscribing.js';

export function channelOf(
  hub: Hub,
  key: unknown,
  create: (options: MessengerOptions) => Messenger,
  hubOf: (messenger: Messenger) => Hub,
): Messenger {
  if (key == null) refuse('BAD_ARGUMENT', "a channel's key", key);
  const channels = (isObject(key) ? hub.byObject : hub.byValue) as Map<unknown, Messenger>;
  const known = channels.get(key);
  if (known && !hubOf(known).disposed) return known;
  const channel = (hub.spawn ?? create)(hub.options);
  const child = hubOf(channel);
  const onClose = (): void => child.dispose();
  // Weak, because the channel's handlers may capture its key.
  subscribe(hub, [DEPENDENTS], onClose, { weak: true, owner: child, onClose });
  child.warned = hub.warned;
  child.compile = hub.compile;
  channels.set(key, channel);
  // Bound, because a closure that mentions the key would make `onClose` keep an object key too.
  if (!isObject(key)) child.onDispose = channels.delete.bind(channels, key);
  return channel;
}
