// The loop of `deliver`, unrolled. Each handler gets a call site of its own, which an engine can
// inline. The source holds only fixed text and numbers; everything of the user's is passed in.
import { deliver, STOP } from '../delivery.js';
import type { Route, Runner } from '../routes.js';
import type { Step } from '../steps.js';
import { MISSED, notAMethod, takeTurn, targetOf } from '../turns.js';

/** Engines do not optimise very long functions, and then the loop is faster. */
const MAX_STEPS = 256;

const parts = { deliver, MISSED, notAMethod, STOP, takeTurn, targetOf };
let forbidden = false;
let generated = 0;

/** Returns nothing where the ordinary loop should stay. */
export function generate(route: Route): Runner | undefined {
  const { steps, targets, hub } = route;
  if (forbidden || !steps.length || steps.length > MAX_STEPS) return undefined;
  // The number keeps V8 from sharing one function, and what it learnt there, between routes.
  const source = `'use strict'; // route ${generated++}
    const { ${Object.keys(parts).join(', ')} } = parts;
    const { hub, steps } = given;
    ${steps.map(constants).join('\n')}
    const unrolled = (route, message) => {
      let handled = false, at = 0, listener, method, result;
      try {
        leave: {
          ${steps.map((step, i) => turn(step, i, !!targets[i], !!hub.onError)).join('\n')}
          at = ${steps.length};
          if (handled) return true;
        }
      } catch (error) {
        return deliver(route, message, undefined, at + 1, true, hub.report(error, message, listener));
      }
      return deliver(route, message, undefined, at, handled);
    };
    return (route, message) => hub.nest(route, message, unrolled);`;
  try {
    return new Function('parts', 'given', source)(parts, route);
  } catch (error) {
    // By name, since the error may come from another realm. Bad source would be a fault of ours.
    if ((error as Error).name === 'SyntaxError') throw error;
    forbidden = true;
    return undefined;
  }
}

function constants(_: Step, i: number): string {
  return `const step${i} = steps[${i}], entry${i} = step${i}.entry, target${i} = entry${i}.target,
    key${i} = step${i}.member?.key;`;
}

function turn({ member }: Step, i: number, plain: boolean, followed: boolean): string {
  const call = member
    ? `method = target${i}[key${i}];
      result = typeof method === 'function'
        ? method.call(target${i}, message)
        : notAMethod(step${i}.member, method);`
    : `result = target${i}(message);`;
  // Anything unusual leaves for the loop. Skipping a step here instead would join two paths, and
  // the engine would forget what it knew about the handlers before.
  const take = plain
    ? `if (entry${i}.active !== true) break leave; listener = target${i}; ${call} handled = true;`
    : `listener = targetOf(step${i}); result = takeTurn(hub, step${i}, message); handled ||= result !== MISSED;`;
  return `at = ${i};
    if (hub.runaway !== undefined) break leave;
    ${take}
    if (result === STOP) return true;
    ${followed ? `if (result !== undefined) hub.follow(result, message, listener);` : ''}`;
}
