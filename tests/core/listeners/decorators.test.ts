// Runs with standard decorators and with legacy ones.
import { handles, hermes, Message, responds, sendOnCreate, UnhandledMessage } from 'boo-messenger';
import { resetHermes } from 'boo-messenger/testing';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  expectRefusal,
  GetHomeScore,
  GetScore,
  PenaltyKicked,
  rejectionOf,
  setUp,
  Whistle,
} from '../../support/fixtures.js';

let messenger, log, note;
beforeEach(() => {
  ({ messenger, log, note } = setUp());
});
afterEach(resetHermes);

function hear(listener, ...types) {
  messenger.listen(listener);
  for (const Type of types) messenger.send(new Type());
  return log;
}

describe('rule 2: decorated methods', () => {
  test('every matching one runs, beside the most specific onMsg method', () => {
    class Listener {
      @handles(BallMessage) family() {
        log.push('family');
      }
      @handles(BallKicked) kick = note('field');
      onMsgBall() {
        log.push('onMsg');
      }
    }
    expect(hear(new Listener(), BallKicked)).toEqual(['field', 'family', 'onMsg']);
  });

  test('with stacked decorators both classes arrive, and an overlap runs once', () => {
    class Listener {
      @handles(Whistle) @handles(BallKicked) @handles([BallMessage, BallKicked]) any(message) {
        log.push(message.constructor);
      }
    }
    expect(hear(new Listener(), Whistle, BallKicked)).toEqual([Whistle, BallKicked]);
  });

  test("the decorator alone routes a method, whatever the method's name", () => {
    class Listener {
      @handles(Whistle) onMsgBallKicked(message) {
        log.push(message.constructor);
      }
      onMsgBall = note('fallback');
    }
    expect(hear(new Listener(), BallKicked, Whistle)).toEqual(['fallback', Whistle]);
  });

  test('a symbol may be the key', () => {
    const key = Symbol('key');
    class Listener {
      @handles(Whistle) [key]() {
        log.push('symbol');
      }
    }
    expect(hear(new Listener(), Whistle)).toEqual(['symbol']);
  });

  test('listen with a class narrows what decorated methods get', () => {
    class Listener {
      @handles(BallMessage) ball = note('ball');
      @handles(Whistle) whistle = note('whistle');
    }
    messenger.listen(BallKicked, new Listener());
    for (const Type of [BallKicked, BallInGoal, Whistle]) messenger.send(new Type());
    expect(log).toEqual(['ball']);
  });
});

describe('rule 3: inheritance and wrapping', () => {
  class Base {
    @handles(BallKicked) kick(message) {
      log.push(`base ${message.player}`);
    }
  }

  test("an empty subclass has its parent's handlers", () => {
    class Empty extends Base {}
    expect(hear(new Empty(), BallKicked)).toEqual(['base Ada']);
  });

  test('an override runs instead, and a subclass adds nothing to its parent', () => {
    class Child extends Base {
      kick() {
        log.push('child');
      }
      @handles(Whistle) whistle = note('whistle');
    }
    messenger.listen(new Base());
    expect(hear(new Child(), BallKicked, Whistle)).toEqual(['base Ada', 'child', 'whistle']);
  });

  test('a decorated override keeps inherited classes, and replaces those it names again', () => {
    class Parent {
      @handles([BallKicked, Whistle]) hear(_message) {}
      onMsgBallInGoal() {}
    }
    class Child extends Parent {
      @handles(BallKicked, { filter: () => false }) @handles(UnhandledMessage) hear(message) {
        log.push(message.constructor);
      }
      @handles(GetScore) onMsgBallInGoal() {
        log.push('by name');
      }
    }
    expect(hear(new Child(), BallKicked, Whistle, BallInGoal)).toEqual([
      UnhandledMessage,
      Whistle,
      UnhandledMessage,
    ]);
  });

  test("a base constructor that listens sees the subclass's handlers", () => {
    class Component {
      constructor() {
        messenger.listen(this);
      }
    }
    class Child extends Component {
      @handles(Whistle) field = note('field');
      @handles(Whistle) method() {
        log.push('method');
      }
    }
    new Child();
    messenger.send(new Whistle());
    expect(log).toEqual(['field', 'method']);
  });

  test('a wrapping decorator runs, above or below @handles', () => {
    function logged(method, _context, descriptor?) {
      const inner = descriptor?.value ?? method;
      function value(message) {
        log.push('wrapper');
        return inner.call(this, message);
      }
      return descriptor ? { ...descriptor, value } : value;
    }
    class Listener {
      @logged @handles(Whistle) above() {
        log.push('above');
      }
      @handles(Whistle) @logged below() {
        log.push('below');
      }
    }
    expect(hear(new Listener(), Whistle)).toEqual(['wrapper', 'above', 'wrapper', 'below']);
  });
});

describe('rule 4: @handles never becomes a catch-all by accident', () => {
  test('@handles(undefined) is an error at once', () => {
    expectRefusal(() => handles(undefined), 'NOT_A_MESSAGE_CLASS', 'undefined', 'import cycle');
    expectRefusal(() => handles(undefined, {}), 'NOT_A_MESSAGE_CLASS');
    expectRefusal(() => handles([Whistle, undefined]), 'NOT_A_MESSAGE_CLASS');
    expectRefusal(() => handles({}, {}), 'NOT_A_MESSAGE_CLASS');
  });

  test.each([[[]], [[{ priority: 1 }]]])('with %j and no metadata it says why', (args) => {
    const define = () => {
      class Listener {
        @handles(...args) kick(_message: BallKicked) {}
      }
      return Listener;
    };
    expectRefusal(define, 'BAD_DECORATOR', '"kick"', 'emitDecoratorMetadata', 'reflect-metadata');
  });
});

test('rule 7: within one listener, declaration order, base class first', () => {
  class Base {
    @handles(Whistle) first = note(1);
    @handles(Whistle) second() {
      log.push(2);
    }
  }
  class Listener extends Base {
    onMsgWhistle() {
      log.push(3);
    }
    @handles(Whistle) fourth = note(4);
    @handles(Whistle) fifth() {
      log.push(5);
    }
    @handles(Whistle) sixth = note(6);
    @handles(Whistle) seventh = note(7);
  }
  expect(hear(new Listener(), Whistle)).toEqual([1, 2, 3, 4, 5, 6, 7]);
});

describe('rule 12: misplaced decorators', () => {
  test('a static method is refused', () => {
    const define = () => {
      class Listener {
        @handles(Whistle) static whistle() {}
      }
      return Listener;
    };
    expectRefusal(define, 'BAD_DECORATOR', '"whistle"', 'instance method');
  });

  test('a getter is refused', () => {
    const define = () => {
      class Listener {
        @handles(Whistle) get whistle() {
          return () => {};
        }
      }
      return Listener;
    };
    expectRefusal(define, 'BAD_DECORATOR');
  });

  test('a class is refused', () => {
    const define = () => {
      @handles(Whistle)
      class Listener {}
      return Listener;
    };
    expectRefusal(define, 'BAD_DECORATOR');
  });

  test('@handles without parentheses is refused', () => {
    const define = () => {
      class Listener {
        @handles whistle() {}
      }
      return Listener;
    };
    expectRefusal(define, 'BAD_DECORATOR', 'needs parentheses');
  });

  test('options that belong to an instance are refused', () => {
    for (const key of ['weak', 'owner', 'signal']) {
      expectRefusal(() => handles(Whistle, { [key]: true }), 'BAD_OPTION', '@handles', key);
    }
    expectRefusal(() => responds(GetScore, { replay: true }), 'BAD_OPTION', '@responds');
    expectRefusal(() => responds(Whistle), 'NOT_A_REQUEST', 'Whistle');
  });
});

describe('rule 13: @sendOnCreate', () => {
  @sendOnCreate
  class Loud extends Message {
    static messageName = 'Shout';
    late = 'set';
    constructor(readonly text = '') {
      super();
    }
  }

  test('sends once the constructor has finished', () => {
    hermes.listen({ onMsgShout: (message) => log.push({ ...message }) });
    const message = new Loud('Hi');
    expect(log).toEqual([{ text: 'Hi', late: 'set' }]);
    expect(message.constructor).toBe(Loud);
  });

  test('X.send does not send it twice', () => {
    Loud.on((message) => log.push(message), { exact: true });
    const message = Loud.send('Hi');
    expect(log).toEqual([message]);
  });

  test('a subclass is sent on creation only if it is decorated too', () => {
    class Quiet extends Loud {}
    @sendOnCreate
    class Louder extends Loud {
      extra = true;
    }
    Loud.on((message) => log.push([message.constructor, message.extra]));
    new Quiet();
    new Louder();
    Quiet.send();
    expect(log).toEqual([
      [Louder, true],
      [Quiet, undefined],
    ]);
  });

  test('inside a decorator that wraps the class, it sends once', () => {
    const wrapped = (type) => new Proxy(type, {});
    @wrapped
    @sendOnCreate
    class Wrapped extends Message {}
    const Twice = sendOnCreate(Wrapped);
    Wrapped.on(note('sent'));
    for (const Type of [Wrapped, Twice]) {
      new Type();
      Type.send();
    }
    expect(log).toHaveLength(4);
  });

  test('above a decorator that makes a subclass, it sends once', () => {
    const extended = (type) => class extends type {};
    @sendOnCreate
    @extended
    class Extended extends Message {}
    Extended.on(note('sent'));
    new Extended();
    Extended.send();
    expect(log).toHaveLength(2);
  });

  test('called as a function, even twice, it returns the class to use', () => {
    class Plain extends Message {}
    const Sent = sendOnCreate(sendOnCreate(Plain));
    Plain.on(note('sent'));
    new Plain();
    new Sent();
    expect([log, Sent.name]).toEqual([['sent'], 'Plain']);
    expect(sendOnCreate(Sent)).toBe(Sent);
    expectRefusal(() => sendOnCreate(Date), 'NOT_A_MESSAGE_CLASS', 'Date');
    expectRefusal(() => sendOnCreate(undefined), 'NOT_A_MESSAGE_CLASS');
  });
});

describe('options on @handles', () => {
  test('once is for that method of that listener', () => {
    class Listener {
      @handles([BallKicked, Whistle], { once: true }) first = note('once');
      @handles(BallKicked) every = note('every');
    }
    const listener = new Listener();
    hear(listener, BallKicked, Whistle);
    messenger.listen(BallMessage, listener);
    hear(new Listener(), BallKicked);
    expect(log).toEqual(['once', 'every', 'every', 'once', 'every']);
  });

  test('once does not end a stacked decorator without it, and starts afresh after stopping', () => {
    class Listener {
      @handles(BallKicked, { once: true }) @handles(Whistle) hear(message) {
        log.push(message.constructor);
      }
    }
    const listener = new Listener();
    hear(listener, Whistle, BallKicked, BallKicked, Whistle);
    messenger.stopListening(listener);
    expect(hear(listener, BallKicked)).toEqual([Whistle, BallKicked, Whistle, BallKicked]);
  });

  test('once survives a listener that also owns a function', () => {
    class Listener {
      @handles(Whistle, { once: true }) hear = note('once');
    }
    const listener = new Listener();
    hear(listener, Whistle);
    messenger.on(BallKicked, () => {}, { owner: listener });
    messenger.listen(Whistle, listener);
    messenger.send(new Whistle());
    expect(log).toEqual(['once']);
  });

  test('called as a function on two plain objects, each keeps its own options', () => {
    for (const priority of [0, 1]) {
      const listener = { hear: note(priority) };
      handles(Whistle, { priority })(listener, 'hear');
      messenger.listen(listener);
    }
    messenger.send(new Whistle());
    expect(log).toEqual([1, 0]);
  });

  test('exact leaves out subclasses', () => {
    class Listener {
      @handles(BallKicked, { exact: true }) kick = note('kick');
    }
    expect(hear(new Listener(), PenaltyKicked, BallKicked)).toEqual(['kick']);
  });

  test("both filters must pass, and the decorator's priority and scheduler win", () => {
    const scheduler = (name) => (task) => {
      log.push(name);
      task();
    };
    class Listener {
      @handles(BallKicked, {
        filter: ({ player }) => player !== 'Bo',
        priority: 0,
        scheduler: scheduler('own'),
      })
      own = note('decorated');
      @handles(BallKicked, { filter: ({ player }) => player === 'Ada' }) other = note('other');
    }
    messenger.on(BallKicked, ({ player }) => log.push(player), { priority: 1 });
    messenger.listen(new Listener(), {
      filter: ({ player }) => player !== 'Cy',
      priority: 2,
      scheduler: scheduler('shared'),
    });
    for (const player of ['Ada', 'Bo', 'Cy']) messenger.send(new BallKicked(player));
    expect(log).toEqual(['shared', 'other', 'Ada', 'own', 'decorated', 'Bo', 'Cy']);
  });

  test("replay is for that method, and can opt out of listen's", () => {
    class Listener {
      @handles(Whistle, { replay: true }) yes = note('yes');
      @handles(Whistle, { replay: false }) no = note('no');
      @handles(Whistle) silent = note('silent');
    }
    messenger.retain(new Whistle());
    messenger.listen(new Listener());
    messenger.listen(new Listener(), { replay: true });
    expect(log).toEqual(['yes', 'yes', 'silent']);
  });

  test('the sender sees a decorated handler reject', async () => {
    const error = new Error('late');
    class Listener {
      @handles(Whistle) async whistle() {
        throw error;
      }
    }
    messenger.listen(new Listener());
    expect(await rejectionOf(messenger.sendAsync(new Whistle()))).toBe(error);
  });
});

describe('@responds', () => {
  class Scores {
    total = 3;
    @responds(GetScore) all() {
      return this.total;
    }
    @responds(GetHomeScore, { once: true }) home = () => 2;
  }

  test('takes effect with listen, for requests only, until stopListening', () => {
    const scores = new Scores();
    messenger.listen(scores, { scheduler: note('never') });
    expect(messenger.send(new GetScore())).toBe(false);
    expect([1, 2].map(() => messenger.request(new GetHomeScore()))).toEqual([2, 3]);
    messenger.stopListening(scores);
    expect([messenger.requestAll(new GetScore()), log]).toEqual([[], []]);
  });

  test("counts once, at the decorator's class, however the listener listens", () => {
    const scores = new Scores();
    messenger.listen([Message, GetScore], scores);
    expect([1, 2].map(() => messenger.request(new GetHomeScore()))).toEqual([2, 3]);
    expect(messenger.requestAll(new GetHomeScore())).toEqual([3]);
  });
});
