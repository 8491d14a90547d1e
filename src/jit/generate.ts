// The loop of `deliver`, unrolled. Each handler gets a call site of its own, which an engine can
// inline. The source holds only fixed text and numbers; everything of the user's is passed in.
import { deliver, STOP } from '../delivery.js';
import type { Route, Runner } from '../routes.js';
import { MISSED, notAMethod, takeTurn, targetOf } from '../turns.js';

/** Generating more than this would take longer than a frame. */
const MAX_STEPS = 1024;
/** Engines do not optimise very long functions, so a route is cut into stretches of this many. */
const STRETCH = 64;

// The annotation lets the build shorten these names here as it does where they are declared.
const ACTIVE = /* @__KEY__ */ 'active';
const FOLLOW = /* @__KEY__ */ 'follow';
const NEST = /* @__KEY__ */ 'nest';
const REPORT = /* @__KEY__ */ 'report';
const RUNAWAY = /* @__KEY__ */ 'runaway';

const parts = { deliver, MISSED, notAMethod, STOP, takeTurn, targetOf };
let forbidden = false;
let generated = 0;

/** Returns nothing where the ordinary loop should stay. */
export function generate(route: Route): Runner | undefined {
  const { steps, targets, hub } = route;
  if (forbidden || !steps.length || steps.length > MAX_STEPS) return undefined;
  const values = steps.map((step, i) => [step, step.entry, targets[i], step.member?.key]);
  const starts = [...steps.keys()].filter((i) => i % STRETCH === 0);
  // The number keeps V8 from sharing one function, and what it learnt there, between routes.
  const source = `'use strict'; // route ${generated++}
    const { ${Object.keys(parts).join(', ')} } = parts, hub = givenHub;
    const [${steps.map((_, i) => `[step${i}, entry${i}, target${i}, key${i}]`).join(', ')}] = values;
    ${starts.map((from) => stretch(route, from)).join('\n')}
    const unrolled = (route, message) => {
      let state = 0;
      ${starts.map((from) => `if (typeof (state = from${from}(route, message, state)) === 'boolean') return state;`).join('\n')}
      return state === 1 || deliver(route, message, undefined, ${steps.length});
    };
    return (route, message) => hub.${NEST}(route, message, unrolled);`;
  try {
    return new Function('parts', 'givenHub', 'values', source)(parts, hub, values);
  } catch (error) {
    // By name, since the error may come from another realm. Bad source would be a fault of ours.
    if ((error as Error).name === 'SyntaxError') throw error;
    forbidden = true;
    return undefined;
  }
}

/** A function that gives the send's result if it is over, or else 1 or 0 for "handled so far". */
function stretch(route: Route, from: number): string {
  const turns = route.steps.slice(from, from + STRETCH).map((_, i) => turn(route, from + i));
  return `const from${from} = (route, message, state) => {
    let handled = state === 1, at = 0, listener, method, result;
    try {
      leave: {
        ${turns.join('\n')}
        return handled ? 1 : 0;
      }
    } catch (error) {
      const errors = hub.${REPORT}(error, message, listener);
      return deliver(route, message, undefined, at + 1, true, errors);
    }
    return deliver(route, message, undefined, at, handled);
  };`;
}

function turn({ steps, targets, hub }: Route, i: number): string {
  const call = steps[i]!.member
    ? `method = target${i}[key${i}];
      result = typeof method === 'function' ? method.call(target${i}, message) : notAMethod(key${i}, method);`
    : `result = target${i}(message);`;
  // Anything unusual leaves for the loop. Skipping a step here instead would join two paths, and
  // the engine would forget what it knew about the handlers before.
  const take =
    targets[i] && !steps[i]!.member?.read
      ? `if (entry${i}.${ACTIVE} !== true) break leave;
      listener = target${i};
      ${call}
      handled = true;`
      : `listener = targetOf(step${i});
      result = takeTurn(hub, step${i}, message);
      handled ||= result !== MISSED;`;
  return `at = ${i};
    if (hub.${RUNAWAY} !== undefined) break leave;
    ${take}
    if (result === STOP) return true;
    ${hub.onError ? `if (result !== undefined) hub.${FOLLOW}(result, message, listener);` : ''}`;
}
