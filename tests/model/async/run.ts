// Usage: npm run test:model:async [runs] [seed]
// Prints how often the runs reached each kind of event, or throws the smallest scenario that fails.
import { deepStrictEqual, ok, strictEqual } from 'node:assert';
import fc from 'fast-check';
import { play } from './play.js';
import { scenario } from './scenarios.js';

const [numRuns = 200_000, seed = 1] = process.argv.slice(2).map(Number);
const counts = {};

/** Whether a handler may be called by the late `next` of a plain send, inside another send. */
function nestsLateSend({ handlers, responders, middleware }) {
  const sendsPlainly = [...handlers, ...responders].some(({ sends }) => sends?.way === 'send');
  return sendsPlainly && middleware.length > 0;
}

function check(given, seen) {
  const { thrown, caught, surfaced } = seen;
  strictEqual(seen.unsettled, 0, 'A promise never settled.');
  strictEqual(
    seen.lateStarts,
    0,
    'Something started after its caller was told of a drop or an abort.',
  );
  strictEqual(seen.leftovers, 0, 'A timer, or a listener on a signal, was left.');

  const timesSurfaced = (error) => surfaced.filter((each) => each.error === error).length;
  for (const error of thrown) {
    ok(timesSurfaced(error) > 0 || caught.includes(error), 'An error was lost.');
  }
  for (const { error, place } of surfaced) {
    // Each send on a signal gets its one reason.
    const isAbort = error.message === 'aborted';
    // Rule 9's one exception. With an onError, the last check allows no unhandled rejection at all.
    const mayRepeat = error.code === 'MAX_DEPTH' && place === 'unhandled' && nestsLateSend(given);
    ok(
      isAbort ? place === 'caller' : mayRepeat || timesSurfaced(error) === 1,
      `${error} surfaced twice, or astray.`,
    );
    const event = `${error.code ?? error.message} at ${place}`;
    counts[event] = (counts[event] ?? 0) + 1;
  }

  // The rules name a rejection that no caller waits for, and only where there is no onError.
  const unhandled = surfaced.filter(({ place }) => place === 'unhandled').map(({ error }) => error);
  // A loop takes replies from their callers too.
  const hadLoop = [...surfaced.map(({ error }) => error), ...caught].some(
    (error) => error.code === 'MAX_DEPTH',
  );
  const hadCaller = (error) => error.origin?.hasLooseEnds === false && !hadLoop;
  const unnamed = unhandled.filter((error) => given.onError || hadCaller(error));
  deepStrictEqual(unnamed, [], 'A rejection was unhandled.');
}

const property = fc.asyncProperty(scenario, fc.scheduler(), async (given, scheduler) =>
  check(given, await play(given, scheduler)),
);
fc.assert(property, { numRuns, seed, includeErrorInReport: true }).then(() => {
  console.log(JSON.stringify(counts, undefined, 2));
});
