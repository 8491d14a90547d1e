import { handles, isListener } from 'boo-messenger';
import { inspect } from 'boo-messenger/devtools';
import { BallKicked, setUp, setUpWatched, Whistle } from '../../support/fixtures.js';

test('rule 7: a decorated field is not ordered against an onMsg method', () => {
  const { messenger, log, note } = setUp();
  class Listener {
    @handles(Whistle) field = note('field');
    onMsgWhistle() {
      log.push('method');
    }
  }
  messenger.listen(new Listener());
  messenger.send(new Whistle());
  expect(log).toEqual(['method', 'field']);
});

describe('rule 2: decorators alone route a method that is named after another class', () => {
  function expectOnlyKicks(listener) {
    const { messenger } = setUp();
    messenger.listen(listener);
    expect([messenger.send(new Whistle()), messenger.send(new BallKicked())]).toEqual([
      false,
      true,
    ]);
    expect(inspect(messenger).map(({ method }) => method)).toEqual(['onMsgWhistle']);
  }

  test('where only the parent has the decorator', () => {
    class Person {
      @handles(BallKicked) onMsgWhistle() {}
    }
    class Player extends Person {
      onMsgWhistle() {}
    }
    expectOnlyKicks(new Player());
  });

  test('where only the override has it', () => {
    class Person {
      onMsgWhistle() {}
    }
    class Player extends Person {
      @handles(BallKicked) onMsgWhistle() {}
    }
    expectOnlyKicks(new Player());
  });
});

test("listen runs none of a listener's other getters", () => {
  const { messenger, log } = setUp();
  class Player {
    get position() {
      return log.push('read');
    }
    onMsgWhistle() {}
  }
  messenger.listen(new Player());
  expect([messenger.send(new Whistle()), log]).toEqual([true, []]);
});

test('a method on Object.prototype makes nothing a listener', () => {
  Object.defineProperty(Object.prototype, 'onMsg', { value() {}, configurable: true });
  try {
    expect(isListener(new (class Ball {})())).toBe(false);
  } finally {
    delete Object.prototype.onMsg;
  }
});

test("an anonymous class goes to its parent's onMsg method, beside a decorated one", () => {
  const { messenger, log } = setUpWatched();
  class Referee {
    @handles(Whistle) hear() {}
    onMsgBallKicked() {
      log.push('kicked');
    }
  }
  messenger.listen(new Referee());
  messenger.send(new (class extends BallKicked {})());
  expect(log).toEqual(['kicked']);
});
