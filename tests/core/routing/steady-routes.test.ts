// A route that has held still for many sends is delivered along more quickly. That must not show.
import { STOP, UnhandledMessage } from 'boo-messenger';
import { trace } from 'boo-messenger/devtools';
import { isReleased } from '../../support/collector.js';
import {
  classNamed,
  setUp,
  setUpWatched,
  throwing,
  thrownBy,
  tick,
  Whistle,
} from '../../support/fixtures.js';

function sendOften(messenger) {
  for (let i = 0; i < 100; i++) messenger.send(new Whistle());
}

/** Three handlers that have run often. `actions` has what each does besides logging its name. */
function setUpSteady(make = setUp) {
  const parts = make();
  const actions = {};
  const handlers = {};
  const subscriptions = {};
  for (const name of ['a', 'b', 'c']) {
    handlers[name] = () => parts.log.push(name) && actions[name]?.();
    subscriptions[name] = parts.messenger.on(Whistle, handlers[name]);
  }
  sendOften(parts.messenger);
  parts.log.length = 0;
  return { ...parts, actions, handlers, subscriptions };
}

test.each(['unsubscribe', 'pause'])('%s counts at once, also in mid-send', (method) => {
  const { messenger, log, actions, subscriptions } = setUpSteady();
  actions.a = () => subscriptions.b[method]();
  messenger.send(new Whistle());
  sendOften(messenger);
  expect(log).toEqual(Array(101).fill(['a', 'c']).flat());
});

test('one that is resumed runs again, however long it was paused', () => {
  const { messenger, log, subscriptions } = setUpSteady();
  subscriptions.b.pause();
  sendOften(messenger);
  subscriptions.b.resume();
  messenger.send(new Whistle());
  expect(log.slice(-3)).toEqual(['a', 'b', 'c']);
});

test('one that is added in mid-send waits for the next message', () => {
  const { messenger, log, note, actions } = setUpSteady();
  actions.a = () => void messenger.on(Whistle, note('added'));
  messenger.send(new Whistle());
  messenger.send(new Whistle());
  expect(log).toEqual(['a', 'b', 'c', 'a', 'b', 'c', 'added']);
});

test('off for one of its classes counts in mid-send', () => {
  const { messenger, log, note, actions } = setUpSteady();
  const last = note('last');
  messenger.on([Whistle, classNamed('Other')], last);
  sendOften(messenger);
  actions.a = () => void messenger.off(Whistle, last);
  log.length = 0;
  messenger.send(new Whistle());
  expect(log).toEqual(['a', 'b', 'c']);
});

test('STOP ends it, and another result does not', () => {
  const { messenger, log, actions } = setUpSteady();
  Object.assign(actions, { a: () => 'result', b: () => STOP });
  expect([messenger.send(new Whistle()), log]).toEqual([true, ['a', 'b']]);
});

test('errors keep no handler from running, and come out together', () => {
  const { messenger, log, actions } = setUpSteady();
  Object.assign(actions, { a: throwing('first'), c: throwing('second') });
  expect(thrownBy(() => messenger.send(new Whistle())).errors).toEqual(['first', 'second']);
  expect(log).toEqual(['a', 'b', 'c']);
});

test('onError is told which handler threw or rejected', async () => {
  const { messenger, errors, actions, handlers } = setUpSteady(setUpWatched);
  const message = new Whistle();
  Object.assign(actions, { a: () => Promise.reject('rejected'), b: throwing('thrown') });
  messenger.send(message);
  await tick();
  expect(errors).toEqual([
    { error: 'thrown', message, listener: handlers.b },
    { error: 'rejected', message, listener: handlers.a },
  ]);
});

test('after one has ended, an error still goes on with the next', () => {
  const { messenger, log, note, actions, subscriptions } = setUpSteady(setUpWatched);
  for (let i = 0; i < 10; i++) messenger.on(Whistle, () => {});
  messenger.on(Whistle, note('last'));
  subscriptions.a.unsubscribe();
  sendOften(messenger);
  actions.b = throwing('bad');
  log.length = 0;
  messenger.send(new Whistle());
  expect(log).toEqual(['b', 'c', 'last']);
});

test('a loop stops the later handlers', () => {
  const { messenger, errors, log, actions } = setUpSteady(() => setUpWatched({ maxDepth: 2 }));
  actions.a = () => void messenger.send(new Whistle());
  messenger.send(new Whistle());
  expect([log, errors.map(({ error }) => error.code)]).toEqual([['a', 'a'], ['MAX_DEPTH']]);
});

test('middleware that comes later sees the next send, also after a long pause', () => {
  const { messenger, log, note } = setUpSteady();
  const middleware = messenger.use(note('middleware'));
  messenger.send(new Whistle());
  expect(log).toEqual(['middleware']);
  middleware.pause();
  sendOften(messenger);
  middleware.resume();
  messenger.send(new Whistle());
  expect(log.at(-1)).toBe('middleware');
});

test('so does a trace', () => {
  const { messenger } = setUpSteady();
  const record = trace(messenger);
  messenger.send(new Whistle());
  expect(record.entries).toHaveLength(1);
});

test('options and methods act as they did', () => {
  for (const subscribe of [
    (messenger, hear) => messenger.on(Whistle, hear, { filter: () => false }),
    (messenger, hear) => messenger.on(Whistle, hear, { scheduler: () => {} }),
    (messenger) => messenger.listen({ onMsgWhistle() {} }),
  ]) {
    const { messenger, log, note } = setUp();
    subscribe(messenger, note('heard'));
    sendOften(messenger);
    expect(log).toEqual([]);
  }
});

test('an aborted handler misses what an earlier abort listener sends', () => {
  const { messenger, log, note } = setUp();
  const controller = new AbortController();
  controller.signal.addEventListener('abort', () => log.push(messenger.send(new Whistle())));
  messenger.on(Whistle, note('heard'), { signal: controller.signal });
  sendOften(messenger);
  controller.abort();
  expect(log.slice(100)).toEqual([false]);
});

test('a message that nobody takes stays unhandled', () => {
  const { messenger, log, note } = setUp();
  messenger.on(UnhandledMessage, note('unhandled'));
  sendOften(messenger);
  expect(log).toHaveLength(100);
});

test('a function that has ended is let go', async () => {
  const { messenger } = setUpSteady();
  function useAndEnd() {
    const handler = () => {};
    const subscription = messenger.on(Whistle, handler);
    sendOften(messenger);
    subscription.unsubscribe();
    return handler;
  }
  expect(await isReleased(useAndEnd)).toBe(true);
});

test('changes still count after hundreds of other classes have been sent', () => {
  const { messenger, log, note, actions, subscriptions } = setUpSteady();
  for (let i = 0; i < 600; i++) messenger.send(new (classNamed(`Kind${i}x`))());
  sendOften(messenger);
  actions.a = () => subscriptions.b.unsubscribe();
  log.length = 0;
  messenger.send(new Whistle());
  messenger.on(Whistle, note('added'));
  messenger.send(new Whistle());
  expect(log).toEqual(['a', 'c', 'a', 'c', 'added']);
});
