// Every row, under the word that chooses it on the command line.
import { jit } from 'boo-messenger/jit';
import { bytesPerSend, heapPerSubscription } from './allocation.mjs';
import {
  heapAfterTemporaryClasses,
  messengersAfterTemporaryClasses,
  readRetained,
} from './classes.mjs';
import { Ball, Kick, Referee } from './fixtures.mjs';
import { growth } from './measure.mjs';
import { crowdedAgainstEmpty, lifeCycle, listenWithMethods } from './subscriptions.mjs';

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
};
