import { readOptions, type Rules } from '../../core/checks.js';
import { type ClassInfo, type Core, coreOf, extend, type Step } from '../../core/extension.js';
import type { Messenger } from '../../core/index.js';
import { addCallers, deliver, type Dispatcher, type Route } from '../../core/routing/view.js';
import { generate, generateCaller } from './generate.js';

/** The options of `jit`. */
export interface JitOptions {
  /** How many sends a route must see, unchanged, before it is compiled. Default 10,000. */
  threshold?: number | undefined;
}

const RULES: Rules = {
  threshold: {
    expected: 'a whole number, 0 or more',
    accepts: (value) => Number.isInteger(value) && (value as number) >= 0,
  },
};

/** Removes the extension of the last call, which the next one replaces. */
const installed = new WeakMap<Core, () => void>();

/**
 * Makes a messenger compile its hot routes to straight-line code, and returns it. Behaviour is
 * identical. Where string evaluation is forbidden, it stays on the ordinary path.
 */
export function jit<M extends Messenger>(messenger: M, options?: JitOptions): M {
  const core = coreOf(messenger);
  const { threshold = 10_000 } = readOptions('jit', RULES, options);
  core.checkOpen();
  const waits = new WeakMap<ClassInfo, number>();

  function compileRoute(route: Readonly<Route>, dispatcher: Dispatcher): Route['compiled'] {
    const compiled =
      route.sendsSinceChange > threshold ? compileIfDue(route, dispatcher) : undefined;
    if (compiled === undefined) addCallersIfDue(route);
    return compiled;
  }

  function compileIfDue(route: Readonly<Route>, dispatcher: Dispatcher): Route['compiled'] {
    const wait = waits.get(route.info) ?? threshold;
    if (route.sendsSinceChange <= wait) return undefined;
    // New code starts slow, so a class whose route keeps changing waits longer each time.
    waits.set(route.info, wait * 2);
    return generate(dispatcher, route.fixedSteps) ?? loopOver(dispatcher, route.fixedSteps);
  }

  /** A route that keeps changing is never compiled, but its listeners' classes stay the same. */
  function addCallersIfDue({ steps, sends }: Readonly<Route>): void {
    if (steps.length === 0) return;
    // Once in about `threshold` deliveries.
    const interval = Math.floor(threshold / steps.length) + 1;
    if (sends % interval === 0) addCallers(steps, generateCaller);
  }

  installed.get(core)?.();
  installed.set(core, extend(messenger, { coversChannels: true, compileRoute }));
  return messenger;
}

/** For a route that cannot be compiled. */
function loopOver(dispatcher: Dispatcher, steps: readonly Step[]): Route['compiled'] {
  addCallers(steps, generateCaller);
  return (message) => deliver(dispatcher, steps, message);
}
