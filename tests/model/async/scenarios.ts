// A scenario is plain data: who is subscribed, how each behaves, and what is then sent.
import fc from 'fast-check';

const WAYS = ['send', 'sendAsync', 'serial', 'request', 'requestAsync', 'requestAll'];

const rarely = fc.nat(3).map((number) => number === 0);
const channel = fc.nat(1);
const sending = { way: fc.constantFrom(...WAYS), channel };

/** A handler or a responder. It may send in its turn, and waits for that. */
const worker = fc.record({
  channel,
  isAsync: fc.boolean(),
  waits: fc.boolean(),
  fails: rarely,
  isScheduled: rarely,
  sends: fc.option(fc.record(sending), { freq: 2 }),
});

const middleware = fc.record({
  channel,
  kind: fc.constantFrom(
    'passes',
    'awaits',
    'waits first',
    'waits first, and does not await',
    'catches',
    'retries',
    'asks twice',
    'stops waiting',
    'fails first',
    'fails last',
    'throws last',
    'drops',
    'calls later',
  ),
});

const interceptor = fc.record({
  channel,
  kind: fc.constantFrom('passes', 'answers', 'waits first', 'retries'),
});

export const scenario = fc.record({
  handlers: fc.array(worker, { maxLength: 4 }),
  responders: fc.array(worker, { minLength: 1, maxLength: 3 }),
  middleware: fc.array(middleware, { maxLength: 3 }),
  interceptors: fc.array(interceptor, { maxLength: 2 }),
  sends: fc.array(
    fc.record({ ...sending, signal: fc.option(fc.nat(1), { freq: 2 }), timesOut: rarely }),
    { minLength: 1, maxLength: 4 },
  ),
  aborts: fc.subarray([0, 1]),
  maxDepth: fc.integer({ min: 2, max: 4 }),
  onError: fc.boolean(),
});
