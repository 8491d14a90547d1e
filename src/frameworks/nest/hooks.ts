// The core has room for one function in each hook. This lets several applications share a messenger.
import type { Stop } from '../stop.js';

type Hook = (...args: never[]) => void;

const sharers = new WeakMap<Hook, Set<Hook>>();

export function addHook<Name extends string, H extends Hook>(
  holder: { [key in Name]?: H },
  name: Name,
  hook: H,
): Stop {
  const installed = holder[name];
  const hooks = (installed && sharers.get(installed)) ?? new Set();
  holder[name] = callingAll(hooks.add(hook)) as H;
  return () => hooks.delete(hook);
}

/** Apart from `addHook`, or it would keep the last hook alive, and so a whole application. */
function callingAll(hooks: Set<Hook>): Hook {
  const callAll: Hook = (...args) => hooks.forEach((each) => each(...args));
  sharers.set(callAll, hooks);
  return callAll;
}
