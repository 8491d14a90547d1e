// What many message classes cost.
import { Messenger } from 'boo-messenger';
import { median, rounded } from '../figures.mjs';
import { count, delivering, Other } from './fixtures.mjs';
import { heapUsed, timeAgainst, timed, times } from './measure.mjs';

function useTemporaryClasses(messenger, classes) {
  for (let i = 0; i < classes; i++) {
    const Temporary = class extends Other {};
    const subscription = messenger.on(Temporary, count);
    messenger.send(new Temporary());
    subscription.unsubscribe();
  }
}

export function heapAfterTemporaryClasses() {
  const messenger = new Messenger();
  const before = heapUsed();
  useTemporaryClasses(messenger, 20_000);
  const bytes = heapUsed() - before;
  messenger.dispose();
  return `${rounded(bytes / 1e6)} MB`;
}

function shortLivedMessengers() {
  const Recent = class extends Other {};
  return timed(() => {
    for (let i = 0; i < 2000; i++) {
      const messenger = new Messenger();
      messenger.on(Recent, count);
      messenger.send(new Recent());
      messenger.dispose();
    }
  });
}

export function messengersAfterTemporaryClasses() {
  const typical = () => median(times(31, shortLivedMessengers));
  const before = typical();
  useTemporaryClasses(new Messenger(), 20_000);
  return `${(typical() / before).toFixed(2)} x`;
}

export function readRetained(size) {
  const messenger = new Messenger();
  const classes = times(size, () => class extends Other {});
  for (const type of classes) messenger.retain(new type());
  return timed(() => classes.forEach((type) => messenger.latest(type)));
}

/** Gives a slice of the same number of sends, however many classes take turns in it. */
function sendingInTurn(size) {
  const sends = 15_000;
  const messenger = new Messenger();
  const classes = times(size, () => class extends Other {});
  for (const type of classes) messenger.on(type, count);
  const messages = classes.map((type) => new type());
  return () =>
    timed(() =>
      delivering(sends, () => {
        for (let i = 0; i < sends; i++) messenger.send(messages[i % size]);
      }),
    );
}

export function classesAgainst(size, baseSize) {
  return timeAgainst(sendingInTurn(size), sendingInTurn(baseSize));
}
