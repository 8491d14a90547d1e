import { deepStrictEqual, fail, strictEqual } from 'node:assert';
import { isAwaited, isSynchronous } from './programs.js';

/** Throws unless this build did what the first release did, in a program that it finished. */
export function compare(program, first, current) {
  for (const { place, error } of current.errors) fail(`${error} surfaced at ${place}.`);

  if (isSynchronous(program)) compareInOrder(first.log, current.log);
  else compareInAnyOrder(first.log, current.log);

  for (const [id, result] of first.results) {
    const [actual, expected] = [current.results.get(id), corrected(program, result)];
    deepStrictEqual({ id, ...actual }, { id, ...expected });
  }
}

/** The only place for results that the first release had wrong. */
function corrected(program, result) {
  return wasToldEarly(program, result) ? { ...result, value: result.isHeard, running: 0 } : result;
}

// Its `sendAsync` waited only for middleware's promise. If that did not await `next`, it could
// resolve before the handlers had ended, or with true before it knew that there were none.
export function wasToldEarly({ middleware }, { way, value, running, isHeard }) {
  if (!isAwaited(way) || !middleware.some(({ kind }) => kind === 'awaits beside')) return false;
  return running > 0 || (value && !isHeard);
}

function compareInOrder(expected, actual) {
  for (let index = 0; index < Math.max(expected.length, actual.length); index++) {
    strictEqual(actual[index], expected[index]);
  }
}

// How many microtask turns a send takes is not promised.
function compareInAnyOrder(expected, actual) {
  const surplus = new Map();
  for (const line of actual) surplus.set(line, (surplus.get(line) ?? 0) + 1);
  for (const line of expected) surplus.set(line, (surplus.get(line) ?? 0) - 1);
  for (const [line, count] of surplus) {
    if (count !== 0) fail(`"${line}" is ${count > 0 ? 'extra' : 'missing'}.`);
  }
}
