// The core has room for one function in each hook. This lets several share it.
import type { Dispatcher } from '../../seam.js';
import type { Stop } from '../stop.js';

type Name = 'onListen' | 'onChannel';
type Hook = (value: never) => void;

const hooksOf = new WeakMap<Dispatcher, Record<Name, Set<Hook>>>();

export function addHook<N extends Name>(
  dispatcher: Dispatcher,
  name: N,
  hook: NonNullable<Dispatcher[N]>,
): Stop {
  if (!hooksOf.has(dispatcher))
    hooksOf.set(dispatcher, { onListen: new Set(), onChannel: new Set() });
  const hooks = hooksOf.get(dispatcher)![name].add(hook);
  dispatcher[name] = (value: unknown) => hooks.forEach((each) => each(value as never));
  return () => hooks.delete(hook);
}
