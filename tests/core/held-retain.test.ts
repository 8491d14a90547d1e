// Middleware awaits before a retain's `next`, and meanwhile somebody subscribes.
import { handles, stream, waitFor } from 'boo-messenger';
import { BallKicked, BallMessage, setUp, tick } from '../support/fixtures.js';

function setUpHeld() {
  const { messenger, log, note } = setUp();
  messenger.use((_, next) => tick().then(next));
  const message = new BallKicked();
  messenger.retain(message);
  return { messenger, log, note, message };
}

test('those with replay get it once, in their order, and the others wait for the next', async () => {
  const { messenger, log, note } = setUpHeld();
  class Listener {
    @handles(BallKicked, { replay: true }) withReplay = note('decorated');
    @handles(BallKicked) without = note('decorated, without replay');
  }
  messenger.on(BallMessage, note('family'), { replay: true });
  messenger.on(BallKicked, note('without replay'));
  messenger.listen(new Listener());
  messenger.listen([BallKicked, BallMessage], { onMsg: note('two ways') }, { replay: true });
  await tick();
  expect(log).toEqual(['decorated', 'two ways', 'family']);
});

test('so do waitFor and stream', async () => {
  const { messenger, message } = setUpHeld();
  const waiting = waitFor(messenger, BallKicked, { replay: true, timeout: 1000 });
  const reading = stream(messenger, BallKicked, { replay: true }).next();
  expect(await waiting).toBe(message);
  expect((await reading).value).toBe(message);
});

test('one that a handler of it adds gets it by replay alone', async () => {
  const { messenger, log, note } = setUpHeld();
  const subscribe = () => messenger.on(BallKicked, note('added'), { replay: true });
  messenger.on(BallKicked, subscribe, { replay: true });
  await tick();
  expect(log).toEqual(['added']);
});

test('the very next subscription does not get it without replay', async () => {
  const { messenger, log, note } = setUp();
  messenger.use((_, next) => tick().then(next));
  messenger.retain(new BallKicked());
  messenger.on(BallKicked, note('heard'));
  await tick();
  expect([log, messenger.latest(BallKicked)]).toEqual([[], new BallKicked()]);
});
