// Programs that were once taken for loops. Every run plays them, whatever its seed.
const defaults = { middleware: [], channels: 'none', leavesAreHeard: true, onError: false };
const awaitsBefore = { kind: 'awaits before', pause: 'microtask' };

export const regressions = [
  // Each job sends the next without waiting, and middleware logs long after it.
  {
    ...defaults,
    width: 1,
    depth: 1000,
    stages: [{ way: 'sendAsync', workers: [{ isAsync: false }] }],
    middleware: [awaitsBefore, { kind: 'awaits after', pause: 'long time' }],
  },
  // Each channel of a tree does some work, and then passes the message to its children.
  {
    ...defaults,
    width: 8,
    depth: 5,
    channels: 'tree',
    onlyLastWorkerSends: true,
    onError: true,
    stages: [
      {
        way: 'serial',
        workers: [
          { isAsync: true, before: 'microtask' },
          { isAsync: true, awaits: 'all sends' },
        ],
      },
    ],
  },
];
