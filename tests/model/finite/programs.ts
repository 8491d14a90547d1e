// A program is plain data: a tree of sends, `width` wide and `depth` deep, so it always ends.
// Its levels take the stages in turn. A stage is a way of sending, and the workers (handlers or
// responders) that get the message and share out the sends of the next level.
import fc from 'fast-check';

const SYNC_WAYS = ['send', 'retain', 'request', 'requestAll'];
const AWAITED_WAYS = ['sendAsync', 'serial'];
export const WAYS = [...SYNC_WAYS, ...AWAITED_WAYS];
export const PAUSES = ['microtask', 'macrotask', 'long time'];
export const CHANNELS = ['none', 'two', 'tree'];
export const SYNC_MIDDLEWARE = ['passes on', 'passes on and returns nothing'];
export const ASYNC_MIDDLEWARE = ['awaits before', 'awaits after', 'awaits beside'];

export const isRequest = (way) => way.startsWith('request');
export const isAwaited = (way) => AWAITED_WAYS.includes(way);

export const isSynchronous = ({ stages, middleware }) =>
  middleware.every(({ kind }) => SYNC_MIDDLEWARE.includes(kind)) &&
  stages.every(({ way, workers }) => !isAwaited(way) && workers.every((each) => !each.isAsync));

const oneOf = (values) => fc.constantFrom(...values);
const between = (min, max) => fc.integer({ min, max });
const pause = oneOf(PAUSES);
const maybePause = fc.option(pause, { freq: 2, nil: undefined });

const syncWorker = fc.record({ isAsync: fc.constant(false) });
const asyncWorker = fc.record({
  isAsync: fc.constant(true),
  before: maybePause,
  awaits: oneOf(['each send', 'all sends', 'no send']),
  after: maybePause,
});

const syncMiddleware = fc.record({ kind: oneOf(SYNC_MIDDLEWARE) });
const asyncMiddleware = fc.record({ kind: oneOf(ASYNC_MIDDLEWARE), pause });

function partsOf(ways, worker, middleware) {
  const stage = fc
    .record({ way: oneOf(ways), workers: fc.array(worker, { minLength: 1, maxLength: 3 }) })
    // `request` takes just one responder.
    .map(({ way, workers }) => ({ way, workers: way === 'request' ? [workers[0]] : workers }));
  return fc.record({
    stages: fc.array(stage, { minLength: 1, maxLength: 3 }),
    middleware: fc.array(middleware, { maxLength: 3 }),
    channels: oneOf(['none', ...CHANNELS]),
    onlyLastWorkerSends: fc.boolean(),
    leavesAreHeard: fc.boolean(),
    onError: fc.boolean(),
  });
}

const anyWorker = fc.oneof(syncWorker, asyncWorker);
const anyMiddleware = fc.oneof(syncMiddleware, asyncMiddleware, asyncMiddleware);
const parts = fc.oneof(
  { weight: 1, arbitrary: partsOf(SYNC_WAYS, syncWorker, syncMiddleware) },
  { weight: 2, arbitrary: partsOf(WAYS, anyWorker, anyMiddleware) },
  // Here the most sends are unsettled at once.
  { weight: 2, arbitrary: partsOf(AWAITED_WAYS, anyWorker, anyMiddleware) },
);

const programsOf = (shape) => fc.tuple(shape, parts).map(([size, rest]) => ({ ...size, ...rest }));

export const smallTrees = programsOf(fc.record({ width: between(1, 3), depth: between(0, 4) }));

export const chains = programsOf(
  fc.record({ width: fc.constant(1), depth: fc.oneof(between(190, 210), between(1000, 4000)) }),
).map(withinTheStack);

/** `maxDepth` counts for each channel, so only the stack would stop a chain of new channels. */
function withinTheStack(chain) {
  const leavesTheStack = chain.stages.some(({ workers }) => workers.every(({ before }) => before));
  if (chain.channels !== 'tree' || leavesTheStack) return chain;
  return { ...chain, depth: Math.min(chain.depth, 300) };
}

export const largeTrees = programsOf(
  oneOf([
    { width: 2, depth: 14 },
    { width: 3, depth: 9 },
    { width: 8, depth: 5 },
    { width: 10, depth: 5 },
    { width: 150, depth: 2 },
    { width: 30_000, depth: 1 },
  ]),
  // A channel for each of 111,111 sends would take too much memory.
).filter(({ width, channels }) => width !== 10 || channels !== 'tree');
