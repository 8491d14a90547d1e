import { deepStrictEqual } from 'node:assert';
import { Messenger } from 'boo-messenger';
import { trace } from 'boo-messenger/devtools';
import { jit } from 'boo-messenger/jit';
import fc from 'fast-check';
import { NaiveMessenger } from './naive.js';
import { play } from './play.js';
import { scenario } from './scenarios.js';

export const subjects = {
  default: (options) => new Messenger(options),
  jit: (options) => jit(new Messenger(options), { threshold: 0 }),
  traced(options) {
    const messenger = new Messenger(options);
    trace(messenger);
    return messenger;
  },
};

/** Throws the smallest scenario on which a subject and the model differ. Counts what was exercised. */
export function compare(names, { seed, numRuns }) {
  const seen = {
    gets: 0,
    throws: 0,
    onError: 0,
    MAX_DEPTH: 0,
    'task: ': 0,
    'gets -': 0,
    middleware: 0,
  };
  const property = fc.property(scenario, (given) => {
    const expected = play(given, (options, world) => new NaiveMessenger(world, options));
    for (const name of names)
      deepStrictEqual({ [name]: play(given, subjects[name]) }, { [name]: expected });
    for (const word in seen) seen[word] += expected.filter((line) => line.includes(word)).length;
  });
  fc.assert(property, { seed, numRuns, includeErrorInReport: true });
  return seen;
}
