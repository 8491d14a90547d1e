import { defineMessages, handles } from 'boo-messenger';
import { expectError, expectRefusal, setUp, setUpWatched, Whistle } from '../support/fixtures.js';

function loadAgain() {
  let copy;
  jest.isolateModules(() => (copy = jest.requireActual('boo-messenger')));
  return copy;
}

test("rule 12: a second copy's messages and classes are refused as such", () => {
  class Foreign extends loadAgain().Message {}
  const { messenger } = setUp();
  messenger.send(new Whistle());
  expectRefusal(() => messenger.on(Foreign, () => {}), 'NOT_A_MESSAGE_CLASS', 'second copy');
  expectRefusal(() => messenger.send(Foreign.send()), 'NOT_A_MESSAGE', 'second copy');
  expectRefusal(() => defineMessages({ Foreign }), 'NOT_A_MESSAGE_CLASS', 'second copy');
});

test('after jest.resetModules, the error names that cause', () => {
  jest.resetModules();
  const { hermes } = jest.requireActual('boo-messenger');
  expect(() => hermes.send(new Whistle())).toThrow(
    'jest.resetModules makes one: import everything again after it',
  );
});

describe('a listener with the decorators of a second copy', () => {
  const foreign = loadAgain();
  class Foreign extends foreign.Message {}
  class Listener {
    @foreign.handles(Foreign) hear() {}
  }

  test('is refused as such', () => {
    expectRefusal(
      () => setUp().messenger.listen(new Listener()),
      'NO_HANDLER',
      'second copy',
      'bundler',
    );
  });

  test('gets one warning if it has other handlers', () => {
    class Mixed extends Listener {
      onMsgWhistle() {}
    }
    const { messenger, warnings } = setUpWatched();
    messenger.listen(new Mixed());
    messenger.listen(new Mixed());
    expect([messenger.send(new Whistle()), warnings.length]).toEqual([true, 1]);
    expectError(warnings[0], 'SECOND_COPY', 'Mixed', 'second copy');
  });
});

test.each([
  ['Object', Object.prototype],
  ['nothing', null],
])(
  "a class that descends from %s is warned of a second copy's decorators once, whatever its instances hold",
  (_, root) => {
    const foreign = loadAgain();
    class Person {
      @foreign.handles(foreign.Message) hear() {}
    }
    class Player extends Person {
      @handles(Whistle) stop() {}
    }
    Object.setPrototypeOf(Person.prototype, root);
    const { messenger, warnings } = setUpWatched();
    for (const fields of [{}, { number: 9 }, { isCaptain: true }]) {
      messenger.listen(Object.assign(new Player(), fields));
    }
    expect(warnings.map(({ code }) => code)).toEqual(['SECOND_COPY']);
  },
);

describe('listeners on the hermes of another copy', () => {
  const shared = globalThis[Symbol.for('boo-messenger.copies')];
  const warning = expect.stringMatching(/^SECOND_COPY: .* has listeners on its own hermes/);
  afterEach(() => {
    shared.hasWarned = false;
  });

  function setUpCopies() {
    const [sender, other, warnings] = [loadAgain(), loadAgain(), []];
    sender.hermes.configure({
      onWarning: ({ code, message }) => warnings.push(`${code}: ${message}`),
    });
    return { sender, other, warnings, Ping: class extends sender.Message {} };
  }

  test('give one warning when a class is first sent, though it is handled here', () => {
    const { sender, other, warnings, Ping } = setUpCopies();
    const subscriptions = [other, sender].map((copy) => copy.Message.on(() => {}));
    Ping.send();
    expect(warnings).toEqual([warning]);
    class Pong extends sender.Message {}
    Pong.send();
    expect(warnings).toEqual([warning]);
    subscriptions.forEach((each) => each.unsubscribe());
  });

  test('give it later if they come later, and none until then', () => {
    const { sender, other, warnings, Ping } = setUpCopies();
    const own = sender.RequestMessage.on(() => {});
    Ping.send();
    expect(warnings).toEqual([]);
    const subscription = other.Message.on(() => {});
    Ping.send();
    expect(warnings).toEqual([warning]);
    [own, subscription].forEach((each) => each.unsubscribe());
  });
});

test('a missing well-known symbol gets the key that compilers fall back to', () => {
  const Original = Symbol;
  const bare = Object.assign((name) => Original(name), {
    for: Original.for,
    toStringTag: Original.toStringTag,
  });
  globalThis.Symbol = bare;
  try {
    loadAgain();
  } finally {
    globalThis.Symbol = Original;
  }
  expect([bare.dispose, bare.metadata]).toEqual([
    Symbol.for('Symbol.dispose'),
    Symbol.for('Symbol.metadata'),
  ]);
});

test('without Symbol.asyncDispose, a stream ends by the key that compilers fall back to', async () => {
  const Original = Symbol;
  globalThis.Symbol = Object.assign((name) => Original(name), {
    for: Original.for,
    toStringTag: Original.toStringTag,
  });
  let copy, messenger, messages;
  try {
    copy = loadAgain();
    messenger = new copy.Messenger();
    messages = copy.stream(messenger, copy.Message);
  } finally {
    globalThis.Symbol = Original;
  }
  await messages[Symbol.for('Symbol.asyncDispose')]();
  expect(messenger.hasListeners(copy.Message)).toBe(false);
});
