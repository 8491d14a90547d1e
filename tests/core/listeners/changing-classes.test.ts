// A listener's methods and a class's route are cached. None of that may show.
import { handles, Message } from 'boo-messenger';
import { inspect } from 'boo-messenger/devtools';
import { BallKicked, classNamed, setUp, setUpWatched, Whistle } from '../../support/fixtures.js';

function copyEveryKey(from, to) {
  for (const key of Reflect.ownKeys(from.prototype)) {
    Object.defineProperty(to.prototype, key, Object.getOwnPropertyDescriptor(from.prototype, key));
  }
}

/** What a new instance of the class hears of one whistle and one kick. */
function heardBy(listener) {
  const { messenger } = setUp();
  messenger.listen(listener);
  return [messenger.send(new Whistle()), messenger.send(new BallKicked())];
}

describe('a mixin helper that copies `constructor` too', () => {
  test('leaves decorated methods and fields hearing', () => {
    const { messenger, log, note } = setUp();
    class Movable {
      move() {}
    }
    class Player {
      @handles(Whistle) stop() {
        log.push('method');
      }
      @handles(BallKicked) run = note('field');
    }
    copyEveryKey(Movable, Player);
    messenger.listen(new Player());
    messenger.send(new Whistle());
    messenger.send(new BallKicked());
    expect(log).toEqual(['method', 'field']);
  });

  test("leaves a parent's decorated methods hearing, once", () => {
    const { messenger, log } = setUp();
    class Person {
      @handles(Whistle) stop() {
        log.push('person');
      }
    }
    class Player extends Person {
      @handles(Whistle) complain() {
        log.push('player');
      }
    }
    copyEveryKey(class Movable {}, Person);
    copyEveryKey(class Visible {}, Player);
    messenger.listen(new Player());
    messenger.send(new Whistle());
    expect(log).toEqual(['person', 'player']);
  });

  test("leaves a method hearing that a base constructor's listen has to find", () => {
    const { messenger, log } = setUp();
    class Person {
      constructor() {
        messenger.listen(this);
      }
    }
    class Player extends Person {
      @handles(Whistle) stop() {
        log.push('method');
      }
    }
    copyEveryKey(class Movable {}, Player);
    new Player();
    messenger.send(new Whistle());
    expect(log).toEqual(['method']);
  });

  test('leaves a class hearing that has only a field, and adds nothing twice', () => {
    const { messenger, log, note } = setUp();
    class Person {
      @handles(BallKicked) watch = note('watch');
    }
    class Player extends Person {
      @handles(Whistle) stop = note('stop');
    }
    copyEveryKey(class Movable {}, Player);
    messenger.listen(new Player());
    messenger.send(new Whistle());
    expect([log, inspect(messenger).map(({ method }) => method)]).toEqual([
      ['stop'],
      ['watch', 'stop'],
    ]);
  });

  test('gives an instance the decorators of the class that is copied onto it, and the next one none', () => {
    class Stopper {
      @handles(Whistle) stop() {}
    }
    class Player {
      onMsgBallKicked() {}
    }
    const mixed = Object.defineProperties(
      new Player(),
      Object.getOwnPropertyDescriptors(Stopper.prototype),
    );
    expect([new Player(), mixed, new Player()].map(heardBy)).toEqual([
      [false, true],
      [true, true],
      [false, true],
    ]);
  });

  test('gives each of two instances the decorators of its own mixin', () => {
    class Stopper {
      @handles(Whistle) act() {}
    }
    class Runner {
      @handles(BallKicked) act() {}
    }
    class Player {}
    const mixed = [Stopper, Runner].map(({ prototype }) =>
      Object.defineProperties(new Player(), Object.getOwnPropertyDescriptors(prototype)),
    );
    expect(mixed.map(heardBy)).toEqual([
      [true, false],
      [false, true],
    ]);
  });

  test("leaves an override's options in place of the inherited ones", () => {
    class Person {
      @handles(Whistle) stop() {}
      @handles(BallKicked) watch() {}
    }
    class Player extends Person {
      @handles(Whistle, { filter: () => false }) stop() {}
    }
    copyEveryKey(class Movable {}, Player);
    expect(heardBy(new Player())).toEqual([false, true]);
  });

  test('leaves a message class its own name', () => {
    const { messenger, log, note } = setUp();
    class ShortWhistle extends Whistle {}
    copyEveryKey(Whistle, ShortWhistle);
    messenger.listen(ShortWhistle, { onMsgWhistle: note('any'), onMsgShortWhistle: note('short') });
    messenger.send(new ShortWhistle());
    expect(log).toEqual(['short']);
  });

  test('leaves a message class fit to be sent before anything has named it', () => {
    class LongWhistle extends Whistle {}
    copyEveryKey(class Loud {}, LongWhistle);
    const { messenger, note } = setUp();
    messenger.on(Whistle, note('heard'));
    expect(messenger.send(new LongWhistle())).toBe(true);
  });

  test('leaves a message class apart from its parent', () => {
    const { messenger, log, note } = setUp();
    class LongWhistle extends Whistle {}
    copyEveryKey(Whistle, LongWhistle);
    messenger.on(LongWhistle, note('long'));
    messenger.on(Whistle, note('any'));
    messenger.send(new Whistle());
    messenger.send(new LongWhistle());
    expect(log).toEqual(['any', 'long', 'any']);
  });
});

test('a method that is borrowed alone, by a class or an instance, comes without its decorator', () => {
  class Stopper {
    @handles(Whistle) stop() {}
  }
  class Player {
    onMsgBallKicked() {}
  }
  const { stop } = Stopper.prototype;
  expect(heardBy(Object.assign(new Player(), { stop }))).toEqual([false, true]);
  Player.prototype.stop = stop;
  expect(heardBy(new Player())).toEqual([false, true]);
});

describe('a later listen sees', () => {
  function seenOnce() {
    class Person {}
    class Player extends Person {
      onMsgWhistle() {}
    }
    expect(heardBy(new Player())).toEqual([true, false]);
    return { Person, Player };
  }

  test.each(['Player', 'Person'])('a method that %s has gained', (name) => {
    const classes = seenOnce();
    classes[name].prototype.onMsgBallKicked = () => {};
    expect(heardBy(new classes.Player())).toEqual([true, true]);
  });

  test('a method that was swapped for another', () => {
    const { Player } = seenOnce();
    delete Player.prototype.onMsgWhistle;
    Player.prototype.onMsgBallKicked = () => {};
    expect(heardBy(new Player())).toEqual([false, true]);
  });

  test.each(['Player', 'Person'])('a new parent of %s', (name) => {
    const classes = seenOnce();
    Object.setPrototypeOf(classes[name].prototype, { onMsgBallKicked() {} });
    expect(heardBy(new classes.Player())).toEqual([true, true]);
  });

  test('a decorator that was applied by hand', () => {
    const { Player } = seenOnce();
    handles(BallKicked)(Player.prototype, 'onMsgWhistle');
    expect(heardBy(new Player())).toEqual([false, true]);
  });

  test("one instance's own handlers, which the next does not get", () => {
    const { Player } = seenOnce();
    const special = Object.assign(new Player(), { onMsgBallKicked() {} });
    expect(heardBy(special)).toEqual([true, true]);
    expect(heardBy(new Player())).toEqual([true, false]);
    const decorated = Object.assign(new Player(), { run() {} });
    handles(BallKicked)(decorated, 'run');
    expect(heardBy(decorated)).toEqual([true, true]);
    expect(heardBy(new Player())).toEqual([true, false]);
  });

  test('that a method has become something else', () => {
    const { Player } = seenOnce();
    Player.prototype.onMsgBallKicked = () => {};
    expect(heardBy(new Player())).toEqual([true, true]);
    Player.prototype.onMsgBallKicked = null;
    expect(heardBy(new Player())).toEqual([true, false]);
  });
});

test('with more classes than it keeps routes for, each still reaches just its handlers', () => {
  const { messenger, log, note } = setUp();
  const classes = Array.from({ length: 1500 }, (_, i) => classNamed(`Kind${i}x`));
  const sendAll = () => classes.forEach((type) => messenger.send(new type()));
  const subscriptions = classes.map((type, i) => messenger.on(type, note(i)));
  sendAll();
  expect(log.splice(0)).toEqual(classes.map((_, i) => i));

  subscriptions.forEach((subscription) => subscription.unsubscribe());
  messenger.on(Message, (message) => log.push(message.constructor));
  sendAll();
  expect(log).toEqual(classes);
});

describe('a class that has been sent already', () => {
  test.each([
    ['e', { onMsgKick() {} }],
    ['Kick2', { onMsgKick() {} }],
  ])('is still warned of, once, when %s meets a listener later', (name, listener) => {
    const { messenger, warnings } = setUpWatched();
    const Renamed = classNamed(name);
    messenger.send(new Renamed());
    for (let i = 0; i < 2; i++) {
      messenger.listen({ ...listener });
      messenger.send(new Renamed());
    }
    expect(warnings.map(({ code }) => code)).toEqual(['LOST_NAME']);
  });

  test('gets later subscriptions in their order', () => {
    const { messenger, log, note } = setUp();
    messenger.on(BallKicked, note('first'));
    messenger.send(new BallKicked());
    messenger.on(Message, note('general'));
    messenger.on(BallKicked, note('second'));
    for (const name of ['high', 'as high']) messenger.on(BallKicked, note(name), { priority: 1 });
    messenger.on(BallKicked, note('ended'), { priority: 1 }).unsubscribe();
    messenger.send(new BallKicked());
    expect(log).toEqual(['first', 'high', 'as high', 'first', 'second', 'general']);
  });
});

test('decorated fields take their places among the methods, and of two spellings the first runs', () => {
  const { messenger, log, note } = setUp();
  class Listener {
    @handles(Whistle) a = note('a');
    @handles(Whistle) b = note('b');
    onMsgWhistle() {
      log.push('named');
    }
    @handles(Whistle) c() {
      log.push('c');
    }
    @handles(Whistle) d = note('d');
    @handles(Whistle) e = note('e');
    OnMsgWhistle() {
      log.push('other spelling');
    }
  }
  messenger.listen(new Listener());
  messenger.send(new Whistle());
  expect(log).toEqual(['named', 'a', 'b', 'c', 'd', 'e']);
});
