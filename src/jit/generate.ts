// The loop of `deliver`, unrolled. Each handler gets a call site of its own, which an engine can
// inline. The source holds only fixed text and numbers; everything of the user's is passed in.

import { type Message, STOP } from '../index.js';
import {
  deliver,
  deliverWithOptions,
  type Dispatcher,
  NOT_TAKEN,
  notAMethod,
  passes,
  report,
  reportRejection,
  type Step,
} from '../seam.js';

type Compiled = (message: Message) => boolean;

/** Generating more than this would take longer than a frame. */
const MAX_STEPS = 1024;
/** Engines do not optimise very long functions, so a route is cut into stretches of this many. */
const STRETCH = 64;

let isForbidden = false;
let generated = 0;

/** Where code cannot be generated, the result runs the ordinary loop. */
export function generate(dispatcher: Dispatcher, steps: readonly Step[]): Compiled {
  const route = { steps };
  const loop: Compiled = (message) => deliver(dispatcher, route, message);
  if (isForbidden || steps.length === 0 || steps.length > MAX_STEPS) return loop;

  const parts = {
    dispatcher,
    guard: dispatcher.guard,
    deliverWithOptions,
    NOT_TAKEN,
    notAMethod,
    passes,
    report,
    reportRejection,
    STOP,
    goOnInLoop: (message: Message, index: number, handled: boolean, errors?: unknown[]) =>
      deliver(dispatcher, route, message, { progress: { index, errors } }) || handled,
  };
  const values = steps.map((step) => [
    step,
    step.subscription,
    step.subscription.directTarget,
    step.subscription.directFilter,
    step.method?.key,
  ]);
  try {
    return new Function('parts', 'values', sourceOf(steps, Object.keys(parts)))(parts, values);
  } catch (error) {
    // By name, since the error may come from another realm. Bad source would be a fault of ours.
    if ((error as Error).name === 'SyntaxError') throw error;
    isForbidden = true;
    return loop;
  }
}

function sourceOf(steps: readonly Step[], parts: readonly string[]): string {
  const turns = steps.map(turnOf);
  const stretches: string[] = [];
  for (let from = 0; from < turns.length; from += STRETCH) {
    const following =
      from + STRETCH < turns.length ? `from${from + STRETCH}(message, handled)` : 'handled';
    stretches.push(stretchOf(from, turns.slice(from, from + STRETCH), following));
  }
  // The number keeps V8 from sharing one function, and what it learnt there, between routes.
  return `'use strict'; // route ${generated++}
    const { ${parts.join(', ')} } = parts;
    const [${steps.map((_, i) => `[step${i}, subscription${i}, target${i}, filter${i}, key${i}]`).join(', ')}] = values;
    ${stretches.join('\n')}
    return (message) => from0(message, false);`;
}

/**
 * Anything unusual leaves for the loop. Skipping a step here instead would join two paths, and the
 * engine would forget what it knew about the handlers before.
 */
function stretchOf(from: number, turns: readonly string[], following: string): string {
  return `const from${from} = (message, handled) => {
    let at = 0, listener, method, result;
    finished: {
      try {
        unusual: {
          ${turns.join('\n')}
          break finished;
        }
      } catch (error) {
        return goOnInLoop(message, at + 1, true, report(dispatcher, error, { message, listener }));
      }
      return goOnInLoop(message, at, handled);
    }
    return ${following};
  };`;
}

function turnOf({ isPlain, subscription, method }: Step, i: number): string {
  const call = method
    ? `method = target${i}[key${i}];
      if (typeof method !== 'function') throw notAMethod(key${i}, method);
      result = method.call(target${i}, message);`
    : `result = target${i}(message);`;
  const isDirect = isPlain && subscription.directTarget !== undefined && !method?.readPrivate;
  const isPassed = subscription.directFilter ? `passes(filter${i}(message), step${i})` : 'true';
  const take = isDirect
    ? `if (subscription${i}.directTarget === undefined) break unusual;
      listener = target${i};
      result = undefined;
      if (${isPassed}) {
        ${call}
        handled = true;
      }`
    : `listener = subscription${i}.target;
      result = deliverWithOptions(dispatcher, step${i}, message);
      if (result === NOT_TAKEN) result = undefined;
      else handled = true;`;
  return `at = ${i};
    if (guard.runaway !== undefined) break unusual;
    ${take}
    if (result !== undefined) {
      if (result === STOP) return true;
      reportRejection(dispatcher, result, { message, listener });
    }`;
}
