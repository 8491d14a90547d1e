// Every row, under the word that chooses it on the command line.
import { jit } from 'boo-messenger/jit';
import { bytesPerSend, heapPerSubscription } from './allocation.mjs';
import { chainAgainst, endlessLoop, heapPerOpenSend } from './cascades.mjs';
import {
  classesAgainst,
  heapAfterTemporaryClasses,
  messengersAfterTemporaryClasses,
  readRetained,
} from './classes.mjs';
import { depthAgainst } from './depth.mjs';
import { Ball, Kick, Referee } from './fixtures.mjs';
import { growth } from './measure.mjs';
import { streamAgainst } from './streams.mjs';
import { crowdedAgainstEmpty, lifeCycle, listenWithMethods, offEach } from './subscriptions.mjs';

export const rows = {
  allocation: {
    'Allocated by a plain send of a reused message': () => bytesPerSend(),
    'The same with jit': () => bytesPerSend(jit),
    'The same with one middleware': () =>
      bytesPerSend((messenger) => {
        messenger.use((_, next) => next());
        return messenger;
      }),
  },
  heap: {
    'Heap for each `on`': () =>
      heapPerSubscription(
        () => () => {},
        (messenger, handler) => messenger.on(Kick, handler),
      ),
    'Heap for each `listen(type, listener)`': () =>
      heapPerSubscription(
        () => new Referee(),
        (messenger, each) => messenger.listen(Ball, each),
      ),
    'Heap for each `listen(listener)`': () =>
      heapPerSubscription(
        () => new Referee(),
        (messenger, each) => messenger.listen(each),
      ),
  },
  unrelated: {
    'A send beside 100,000 unrelated subscriptions, against none': crowdedAgainstEmpty,
  },
  listen: {
    'Listen, send and remove: 100,000 listeners against 10,000': () => growth(lifeCycle, 10_000),
    '`listen` with 200 `@handles` methods against 20': () => growth(listenWithMethods, 20),
  },
  latest: {
    '`latest` of each of 2,000 retained classes against 200': () => growth(readRetained, 200),
  },
  temporary: {
    'Heap that stays after 20,000 temporary classes': heapAfterTemporaryClasses,
    'A short-lived messenger after those, against before': messengersAfterTemporaryClasses,
  },
  depth: {
    'Sends from a handler at depth 8 against depth 3': () => depthAgainst(8, 3),
    'Sends from a handler at depth 12 against depth 3': () => depthAgainst(12, 3),
  },
  classes: {
    'A send with 600 classes in turn against 400': () => classesAgainst(600, 400),
    'A send with 5,000 classes in turn against 400': () => classesAgainst(5000, 400),
  },
  off: {
    '`off` for each of 10,000 handlers against 1,000': () => growth(offEach, 1000),
  },
  stream: {
    'A send into a full `drop-oldest` stream of 100,000 against 100': () =>
      streamAgainst(100_000, 100),
  },
  open: {
    'Heap for each unsettled `sendAsync`': () => heapPerOpenSend(0),
    'The same under one middleware that awaits': () => heapPerOpenSend(1),
    'The same under two': () => heapPerOpenSend(2),
  },
  chain: {
    'Heap of a chain of 20,000 awaited sends against 2,000': () => chainAgainst(20_000, 2000),
  },
  loop: {
    'Time and peak heap until an endless, branching awaited loop ends in `MAX_DEPTH`': endlessLoop,
  },
};
