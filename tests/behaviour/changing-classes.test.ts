// A listener's methods and a class's route are cached. None of that may show.
import { handles, Message } from 'boo-messenger';
import { BallKicked, classNamed, setUp, Whistle } from '../support/fixtures.js';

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
