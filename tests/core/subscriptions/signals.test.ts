import { expectRefusal, rejectionOf, setUp, Whistle } from '../../support/fixtures.js';

/** A signal as some runtimes make it: its listeners get no `this` and no event. */
function bareSignal() {
  const listeners = new Set();
  const signal = {
    aborted: false,
    addEventListener: (_, listener) => listeners.add(listener),
    removeEventListener: (_, listener) => listeners.delete(listener),
  };
  function abort() {
    signal.aborted = true;
    for (const listener of listeners) listener();
  }
  return { signal, abort, listeners };
}

test.each([
  [{ aborted: false }],
  [{ aborted: false, addEventListener() {} }],
  [{ aborted: false, removeEventListener() {} }],
  [new EventTarget()],
  [new AbortController()],
])('%p is refused as a signal, and nothing is subscribed', (signal) => {
  const { messenger, note } = setUp();
  const listener = { onMsgWhistle: note('listener') };
  expectRefusal(() => messenger.on(Whistle, note('on'), { signal }), 'BAD_OPTION', 'AbortSignal');
  expectRefusal(() => messenger.listen(listener, { signal }), 'BAD_OPTION', 'AbortSignal');
  expect(messenger.send(new Whistle())).toBe(false);
});

test('an aborted handler misses what an earlier abort listener sends', () => {
  const { messenger, log, note } = setUp();
  const controller = new AbortController();
  const { signal } = controller;
  signal.addEventListener('abort', () => {
    log.push(messenger.send(new Whistle()), subscription.closed);
  });
  const subscription = messenger.on(Whistle, note('function'), { signal });
  messenger.listen({ onMsgWhistle: note('listener') }, { signal });
  controller.abort();
  expect(log).toEqual([false, true]);
});

test('a signal that gives its listeners no `this` ends a subscription', () => {
  const { messenger, note } = setUp();
  const { signal, abort, listeners } = bareSignal();
  messenger.on(Whistle, note('heard'), { signal });
  abort();
  expect([messenger.send(new Whistle()), listeners.size]).toEqual([false, 0]);
});

test('a weak subscription leaves its signal when it ends, and a dead signal is never listened to', () => {
  const { messenger, note } = setUp();
  const { signal, abort, listeners } = bareSignal();
  const owner = {};
  const weak = messenger.on(Whistle, note('heard'), { signal, owner, weak: true });
  expect(listeners.size).toBe(1);
  weak.unsubscribe();
  abort();
  messenger.on(Whistle, note('heard'), { signal, owner });
  expect([listeners.size, messenger.stopListening(owner)]).toEqual([0, false]);
});

test('a send rejects though another listener keeps the abort event from it', async () => {
  const { messenger } = setUp();
  const { signal } = bareSignal();
  messenger.on(Whistle, () => Object.assign(signal, { aborted: true, reason: 'why' }));
  expect(await rejectionOf(messenger.sendAsync(new Whistle(), { signal }))).toBe('why');
});
