// The loop of `deliver`, unrolled. Each handler gets a call site of its own, which an engine can
// inline. The source holds only fixed text and numbers; everything of the user's is passed in.
import type { HandlerMethod, Step } from '../../core/extension.js';
import { type Message, STOP } from '../../core/index.js';
import {
  deliver,
  type Dispatcher,
  type HandlerFailure,
  type Key,
  NOT_TAKEN,
  notAMethod,
  offer,
  passes,
  reportFailure,
  reportRejection,
} from '../../core/routing/view.js';

type Compiled = (message: Message) => boolean;

/** Generating more than this would take longer than a frame. */
const MAX_STEPS = 1024;
/** Engines do not optimise very long functions, so a route is cut into stretches of this many. */
const STRETCH = 64;

/** Undefined where the route is left to the ordinary loop. */
export function generate(dispatcher: Dispatcher, steps: readonly Step[]): Compiled | undefined {
  if (steps.length === 0 || steps.length > MAX_STEPS) return undefined;

  const parts = {
    dispatcher,
    guard: dispatcher.guard,
    offer,
    NOT_TAKEN,
    notAMethod,
    passes,
    fail: (message: Message, index: number, error: unknown, listener: object | undefined) =>
      reportFailure({ dispatcher, message }, { error, listener, method: steps[index]!.method }),
    reportRejection,
    STOP,
    goOnInLoop: (message: Message, index: number, handled: boolean, failures?: HandlerFailure[]) =>
      deliver(dispatcher, steps, message, undefined, index, failures) || handled,
  };
  const values = steps.map((step) => [
    step,
    step.subscription,
    step.subscription.directTarget,
    step.subscription.directFilter,
    step.method?.key,
  ]);
  return evaluate<Compiled>(sourceOf(steps), { ...parts, values });
}

/**
 * Reads a method and calls it. With one such function for each method of each listener class, the
 * engine meets just one class there, and takes a third of the time. It outlives the listeners.
 */
export function generateCaller(key: Key): HandlerMethod['caller'] {
  const source = `return (listener, message) => {
    const method = listener[key];
    if (typeof method !== 'function') throw notAMethod(key, method);
    return method.call(listener, message);
  };`;
  return evaluate(source, { key, notAMethod });
}

function sourceOf(steps: readonly Step[]): string {
  const turns = steps.map(turnOf);
  const stretches: string[] = [];
  for (let from = 0; from < turns.length; from += STRETCH) {
    const following =
      from + STRETCH < turns.length ? `from${from + STRETCH}(message, handled)` : 'handled';
    stretches.push(stretchOf(from, turns.slice(from, from + STRETCH), following));
  }
  return `const [${steps.map((_, i) => `[step${i}, subscription${i}, target${i}, filter${i}, key${i}]`).join(', ')}] = values;
    ${stretches.join('\n')}
    return (message) => from0(message, false);`;
}

/**
 * Anything unusual leaves for the loop. Skipping a step here instead would join two paths, and the
 * engine would forget what it knew about the handlers before.
 */
function stretchOf(from: number, turns: readonly string[], following: string): string {
  return `const from${from} = (message, handled) => {
    let at = 0, listener, method, verdict, result;
    finished: {
      try {
        unusual: {
          ${turns.join('\n')}
          break finished;
        }
      } catch (error) {
        return goOnInLoop(message, at + 1, true, fail(message, at, error, listener));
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
  const isDirect = isPlain && subscription.directTarget !== undefined && !method?.read;
  const isPassed = subscription.directFilter
    ? `(verdict = filter${i}(message)) !== false && passes(verdict, step${i})`
    : 'true';
  const hasAborted = subscription.directSignal ? ` || subscription${i}.directSignal.aborted` : '';
  const take = isDirect
    ? `if (subscription${i}.directTarget === undefined${hasAborted}) break unusual;
      listener = target${i};
      result = undefined;
      if (${isPassed}) {
        ${call}
        handled = true;
      }`
    : `listener = subscription${i}.target;
      result = offer(dispatcher, step${i}, message);
      if (result === NOT_TAKEN) result = undefined;
      else handled = true;`;
  return `at = ${i};
    if (guard.loop !== undefined) break unusual;
    ${take}
    if (result !== undefined) {
      if (result === STOP) return true;
      reportRejection({ dispatcher, message }, result, listener);
    }`;
}

let isForbidden = false;
let generated = 0;

/** Runs source with these names in scope. Undefined where evaluation is forbidden, which it tries once. */
function evaluate<T>(source: string, scope: Record<string, unknown>): T | undefined {
  if (isForbidden) return undefined;
  // The number keeps V8 from sharing one function, and what it learnt there, between callers.
  const body = `'use strict'; // ${generated++}
    const { ${Object.keys(scope).join(', ')} } = scope;
    ${source}`;
  try {
    return new Function('scope', body)(scope);
  } catch (error) {
    // By name, since the error may come from another realm. Bad source would be a fault of ours.
    if ((error as Error).name === 'SyntaxError') throw error;
    isForbidden = true;
    return undefined;
  }
}
