// How time grows with the number of subscriptions.
import { handles, Messenger } from 'boo-messenger';
import { median } from '../figures.mjs';
import { busyMessenger, count, delivering, Kick, Other, Referee, sendMany } from './fixtures.mjs';
import { timed, times } from './measure.mjs';

class Bystander {
  onMsgOther() {}
}

export function crowdedAgainstEmpty() {
  const [empty, crowded, message] = [busyMessenger(), busyMessenger(), new Kick()];
  for (let i = 0; i < 50_000; i++) {
    crowded.on(i % 2 ? Other : class extends Other {}, count);
    crowded.listen(new Bystander());
  }
  const slice = (messenger) => timed(() => sendMany(messenger, message, 200_000));
  return `${median(times(61, () => slice(crowded) / slice(empty))).toFixed(2)} x`;
}

export function lifeCycle(size) {
  const [messenger, listeners] = [new Messenger(), times(size, () => new Referee())];
  globalThis.gc();
  return timed(() => {
    for (const listener of listeners) messenger.listen(listener);
    messenger.send(new Kick());
    for (const listener of listeners) messenger.stopListening(listener);
  });
}

export function listenWithMethods(size) {
  class Large {}
  for (let i = 0; i < size; i++) {
    Large.prototype[`method${i}`] = count;
    handles(class extends Other {})(Large.prototype, `method${i}`);
  }
  const messenger = new Messenger();
  return timed(() => {
    for (let i = 0; i < 50; i++) messenger.listen(new Large());
  });
}

export function offEach(size) {
  const [messenger, handlers] = [new Messenger(), times(size, () => () => count())];
  for (const handler of handlers) messenger.on(Kick, handler);
  delivering(size, () => messenger.send(new Kick()));
  globalThis.gc();
  const time = timed(() => {
    for (const handler of handlers) messenger.off(Kick, handler);
  });
  delivering(0, () => messenger.send(new Kick()));
  return time;
}
