import { sendPlain } from '../delivery.js';
import type { Kind } from '../kinds.js';
import { hubOf, type Messenger } from '../messenger.js';
import { readOptions, type Rule } from '../options.js';
import { dropRoutes } from '../registry.js';
import type { Runner } from '../routes.js';
import { generate } from './generate.js';

/** The options of `jit`. */
export interface JitOptions {
  /** How many sends a route must see, unchanged, before it is compiled. Default 10,000. */
  threshold?: number | undefined;
}

const THRESHOLD: Rule = [
  'a whole number, 0 or more',
  (value) => Number.isInteger(value) && (value as number) >= 0,
];

/**
 * Makes a messenger compile its hot routes to straight-line code, and returns it. Behaviour is
 * identical. Where string evaluation is forbidden, it stays on the ordinary path.
 */
export function jit<M extends Messenger>(messenger: M, options?: JitOptions): M {
  const hub = hubOf(messenger);
  const { threshold = 10_000 } = readOptions('jit', { threshold: THRESHOLD }, options);
  hub.checkOpen();
  const waits = new WeakMap<Kind, number>();

  hub.compile = (): Runner => {
    let sends = 0;
    let wait: number | undefined;
    return (route, message) => {
      wait ??= waits.get(route.kind) ?? threshold;
      if (sends++ < wait) return sendPlain(route, message);
      // New code starts slow, so a class whose route keeps changing waits longer each time.
      waits.set(route.kind, wait * 2);
      route.run = generate(route) ?? sendPlain;
      return route.run(route, message);
    };
  };
  dropRoutes(hub.routes);
  return messenger;
}
