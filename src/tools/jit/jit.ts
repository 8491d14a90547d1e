import { readOptions, type Rules } from '../../core/checks.js';
import type { Message, Messenger } from '../../core/index.js';
import {
  type ClassInfo,
  deliver,
  type Dispatcher,
  dispatcherOf,
  type Route,
  type Step,
} from '../../core/seam.js';
import { addCallers } from './callers.js';
import { generate } from './generate.js';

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

/**
 * Makes a messenger compile its hot routes to straight-line code, and returns it. Behaviour is
 * identical. Where string evaluation is forbidden, it stays on the ordinary path.
 */
export function jit<M extends Messenger>(messenger: M, options?: JitOptions): M {
  const own = dispatcherOf(messenger);
  const { threshold = 10_000 } = readOptions('jit', RULES, options);
  own.checkOpen();
  const waits = new WeakMap<ClassInfo, number>();

  function compileIfDue(dispatcher: Dispatcher, route: Route): void {
    const wait = waits.get(route.info) ?? threshold;
    if (route.sendsSinceChange <= wait) return;
    // New code starts slow, so a class whose route keeps changing waits longer each time.
    waits.set(route.info, wait * 2);
    const steps = route.fixedSteps;
    route.compiled = generate(dispatcher, steps) ?? loopOver(dispatcher, steps);
  }

  /** A route that keeps changing is never compiled, but its listeners' classes stay the same. */
  function addCallersIfDue(route: Route): void {
    route.deliveriesSinceCallers = (route.deliveriesSinceCallers ?? 0) + route.steps.length;
    if (route.deliveriesSinceCallers <= threshold) return;
    route.deliveriesSinceCallers = 0;
    addCallers(route.steps);
  }

  function runUncompiled(dispatcher: Dispatcher, route: Route, message: Message): boolean {
    if (++route.sendsSinceChange > threshold) compileIfDue(dispatcher, route);
    const { compiled, steps } = route;
    if (compiled !== undefined) return compiled(message);
    addCallersIfDue(route);
    return deliver(dispatcher, steps, message);
  }

  own.dropShortcuts();
  for (const route of own.routes.byClass.values()) route.sendsSinceChange = 0;
  // Short, so that `send` is still copied into its senders.
  own.runner = (dispatcher, route, message) => {
    const { compiled } = route;
    return compiled ? compiled(message) : runUncompiled(dispatcher, route, message);
  };
  return messenger;
}

/** For a route that cannot be compiled. */
function loopOver(dispatcher: Dispatcher, steps: readonly Step[]): Route['compiled'] {
  addCallers(steps);
  return (message) => deliver(dispatcher, steps, message);
}
