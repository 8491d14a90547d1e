import { handles, Message } from 'boo-messenger';
import { reactive } from 'vue';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  classNamed,
  expectError,
  expectRefusal,
  GetScore,
  PenaltyKicked,
  setUp,
  setUpWatched,
  throwing,
  Whistle,
} from '../../support/fixtures.js';

describe("rule 1: a class's name chooses the method", () => {
  test.each([
    ['BallKickedMessage', 'onMsgBallKicked'],
    ['MessageBallKicked', 'onMsgBallKicked'],
    ['BallKicked', 'onMsgBallKicked'],
    ['BallKicked', 'OnMsgBallKicked'],
    ['_BallKicked', 'onMsgBallKicked'],
    ['__BallKickedMessage', 'onMsgBallKicked'],
    ['BallKicked$1', 'onMsgBallKicked'],
    ['BallKicked$12', 'onMsgBallKicked'],
    ['BallKickedMessage2', 'onMsgBallKicked'],
    ['_BallKickedMessage23$1', 'onMsgBallKicked'],
    ['Level2', 'onMsgLevel2'],
    ['Level2Message', 'onMsgLevel2'],
    ['Ball_Kicked', 'onMsgBall_Kicked'],
    ['Pay$5Now', 'onMsgPay$5Now'],
    ['Message2Sent', 'onMsg2Sent'],
    ['MessagesCleared', 'onMsgMessagesCleared'],
    ['ChatMessageSent', 'onMsgChatMessageSent'],
    ['MessageSentMessage', 'onMsgMessageSent'],
    ['MessageSentMessage2', 'onMsgMessageSent'],
    ['Message', 'onMsgMessage'],
  ])('%s reaches %s', (name, method) => {
    const { messenger, log, note, warnings } = setUpWatched();
    messenger.listen({ [method]: note(method), onMsg: note('fallback') });
    messenger.send(new (classNamed(name))());
    expect([log, warnings]).toEqual([[method], []]);
  });

  test('messageName wins, loses its affix too, and is not inherited', () => {
    class Renamed extends Message {
      static messageName = 'GoalMessage';
    }
    class OwnGoal extends Renamed {}
    const { messenger, log, note } = setUp();
    messenger.listen({
      onMsgGoal: note('goal'),
      onMsgRenamed: note('no'),
      onMsgOwnGoal: note('own'),
    });
    messenger.send(new Renamed());
    messenger.send(new OwnGoal());
    expect(log).toEqual(['goal', 'own']);
  });

  test.each([[''], [7]])('a messageName of %p is refused', (messageName) => {
    const Bad = Object.assign(classNamed('Bad'), { messageName });
    expectRefusal(() => setUp().messenger.send(new Bad()), 'NOT_A_MESSAGE_CLASS', 'messageName');
  });

  test('only functions whose names begin with onMsg are handlers', () => {
    const { messenger, note } = setUp();
    const listener = { onMsgCount: 3, notonMsgWhistle: note('no'), [Symbol('onMsg')]: note('no') };
    expectRefusal(() => messenger.listen(listener), 'NO_HANDLER');
  });

  test('RequestMessage gives onMsgRequest', () => {
    const { messenger } = setUp();
    messenger.listen({ onMsgRequest() {} });
    expect(messenger.send(new GetScore())).toBe(true);
  });

  test('an anonymous class is not taken for Message', () => {
    const { messenger, log, note } = setUpWatched();
    messenger.listen({ onMsg: note('any'), onMsgBall: note('ball') });
    messenger.send(new (classNamed('', BallMessage))());
    expect(log).toEqual(['ball']);
  });
});

describe('rule 2: the most specific onMsg method runs, once', () => {
  test('each message falls back to its nearest ancestor with a method', () => {
    const { messenger, log, note } = setUp();
    messenger.listen({
      onMsg: note('any'),
      onMsgBall: note('ball'),
      onMsgBallKicked: note('kick'),
    });
    for (const Type of [PenaltyKicked, BallKicked, BallInGoal, Whistle]) messenger.send(new Type());
    expect(log).toEqual(['kick', 'kick', 'ball', 'any']);
  });

  test('listening to a class limits the messages, not the methods', () => {
    const { messenger, log, note } = setUp();
    messenger.listen(BallKicked, { onMsgBall: note('ball'), onMsgWhistle: note('whistle') });
    const handled = [PenaltyKicked, BallInGoal, Whistle].map((Type) => messenger.send(new Type()));
    expect([log, handled]).toEqual([['ball'], [true, false, false]]);
  });

  test('a listener with no method for a message is passed over', () => {
    const { messenger, note } = setUp();
    messenger.listen(BallMessage, { onMsgBallKicked: note('kick') });
    expect(messenger.send(new BallInGoal())).toBe(false);
  });

  test('several subscriptions lead to one call, while any of them is active', () => {
    const { messenger, log, note } = setUp();
    const listener = { onMsgBallKicked: note('kick') };
    const narrow = messenger.listen(BallKicked, listener);
    messenger.send(new BallKicked());
    const wide = messenger.listen([BallMessage, Message], listener);
    const bare = messenger.listen(listener);
    messenger.send(new BallKicked());
    narrow.pause();
    bare.pause();
    messenger.send(new BallKicked());
    wide.pause();
    messenger.send(new BallKicked());
    expect(log).toEqual(['kick', 'kick', 'kick']);
  });

  test('the same message, sent again from its handler, is a new delivery', () => {
    const { messenger, log } = setUp();
    const listener = { onMsgBall: (message) => log.push('ball') < 2 && messenger.send(message) };
    messenger.listen([BallKicked, BallMessage], listener);
    messenger.send(new BallKicked());
    expect(log).toEqual(['ball', 'ball']);
  });

  test('a function given a class and its base runs once', () => {
    const { messenger, log, note } = setUp();
    messenger.on([BallMessage, BallKicked, BallKicked], note('ball'));
    messenger.send(new BallKicked());
    expect(log).toEqual(['ball']);
  });

  test('a listener may also own a function for the same class', () => {
    const { messenger, log, note } = setUp();
    const owner = { onMsgWhistle: note('method') };
    messenger.on(Whistle, note('function'), { owner });
    messenger.listen(owner);
    messenger.send(new Whistle());
    expect(log).toEqual(['function', 'method']);
  });

  test('instances of one class may have different handlers', () => {
    const { messenger, log, note } = setUp();
    messenger.listen({ onMsgWhistle: note('a'), onMsgBallKicked: note('b') });
    messenger.listen({ onMsgWhistle: note('c'), onMsgBallInGoal: note('d') });
    messenger.listen(Object.assign(Object.create(null), { onMsgBallKicked: note('e') }));
    for (const Type of [BallKicked, BallInGoal]) messenger.send(new Type());
    expect(log).toEqual(['b', 'e', 'd']);
  });
});

describe('rule 3: the method is read at each delivery', () => {
  class Referee {
    seen = [];
    onMsgBallKicked(message) {
      this.seen.push(message.player);
    }
  }

  test('a method replaced after the first send runs, with the listener as this', () => {
    const { messenger } = setUp();
    const referee = new Referee();
    messenger.listen(referee);
    messenger.send(new BallKicked('Ada'));
    const spy = jest.spyOn(referee, 'onMsgBallKicked');
    const message = new BallKicked('Bo');
    messenger.send(message);
    expect(spy.mock.calls).toEqual([[message]]);
    expect(referee.seen).toEqual(['Ada', 'Bo']);
  });

  test('this is the reactive proxy that was passed in', () => {
    const { messenger, log } = setUp();
    const proxy = reactive({
      onMsgWhistle() {
        log.push(this === proxy);
      },
    });
    messenger.listen(proxy);
    messenger.send(new Whistle());
    expect(log).toEqual([true]);
  });

  test('a function gets the message alone, and no this', () => {
    const { messenger, log } = setUp();
    function handler(...args) {
      log.push([this, ...args]);
    }
    messenger.on(Whistle, handler);
    messenger.on(Whistle, handler, { once: true });
    const message = new Whistle();
    messenger.send(message);
    expect(log).toEqual([
      [undefined, message],
      [undefined, message],
    ]);
  });

  test('a method that has gone is an error that names it', () => {
    const { messenger } = setUp();
    const listener = { onMsgWhistle() {} };
    messenger.listen(listener);
    delete listener.onMsgWhistle;
    expectRefusal(() => messenger.send(new Whistle()), 'NO_HANDLER', 'onMsgWhistle', 'must be set');
  });

  test('a method mixed into a class counts for later listeners', () => {
    const { messenger, log, note } = setUp();
    class Mixed extends Referee {}
    messenger.listen(new Mixed());
    Mixed.prototype.onMsgWhistle = note('mixed in');
    messenger.listen(new Mixed());
    messenger.send(new Whistle());
    expect(log).toEqual(['mixed in']);
  });
});

describe('rule 5: routing is by identity', () => {
  test('another class called Saved reaches nothing', () => {
    const { messenger, log, note } = setUp();
    const [Saved, Other] = [classNamed('Saved'), classNamed('Saved')];
    class Decorated {
      @handles(Saved) save = note('decorated');
    }
    messenger.on(Saved, note('on'));
    messenger.listen(Saved, { onMsgSaved: note('listen') });
    messenger.listen(new Decorated());
    expect([messenger.send(new Other()), log]).toEqual([false, []]);
  });

  test('a bare listen goes by name, so both classes reach it', () => {
    const { messenger, log, note } = setUp();
    messenger.listen({ onMsgSaved: note('saved') });
    for (const Type of [classNamed('Saved'), classNamed('Saved')]) messenger.send(new Type());
    expect(log).toEqual(['saved', 'saved']);
  });

  test('the base handler runs before and after the child gets one', () => {
    const { messenger, log, note } = setUp();
    messenger.on(BallMessage, note('base'));
    messenger.send(new BallKicked());
    messenger.on(BallKicked, note('child'));
    messenger.send(new BallKicked());
    expect(log).toEqual(['base', 'child', 'base']);
  });

  test('a subclass first sent after its parent gets a route of its own', () => {
    const { messenger, log, note } = setUp();
    const Parent = classNamed('Parent');
    const Child = classNamed('Child', Parent);
    messenger.on(Child, note('child'));
    expect([Parent, Child, Parent].map((Type) => messenger.send(new Type()))).toEqual([
      false,
      true,
      false,
    ]);
    expect(log).toEqual(['child']);
  });
});

describe('rule 6: lost names are loud', () => {
  const listener = () => ({ onMsgLevel() {}, onMsg() {} });

  const lost = ['e', 'Zt', '', 'aQe', 'HQe', 'Xt$', '$te', 'X_e', 'Level2', 'Level10'];

  test.each(lost)('%p warns once, at its first send', (name) => {
    const { messenger, warnings } = setUpWatched();
    const Type = classNamed(name);
    messenger.listen(listener());
    expect(warnings).toEqual([]);
    messenger.send(new Type());
    messenger.listen(listener());
    messenger.listen(Type, listener());
    messenger.send(new Type());
    expect(warnings).toHaveLength(1);
    expectError(
      warnings[0],
      'LOST_NAME',
      `"${name}"`,
      'messageName',
      '@handles',
      'keep-names',
      '/vite',
    );
  });

  test('a class given to listen warns there', () => {
    const { messenger, warnings } = setUpWatched();
    messenger.listen(classNamed('e'), listener());
    expect(warnings).toHaveLength(1);
  });

  test('a subclass of the class given to listen warns when it is sent', () => {
    const { messenger, warnings } = setUpWatched();
    messenger.listen(BallMessage, { onMsgBall() {} });
    messenger.send(new (classNamed('e', BallMessage))());
    expect(warnings).toHaveLength(1);
  });

  test('a listener that comes after the first send still warns', () => {
    const { messenger, warnings } = setUpWatched();
    const Type = classNamed('e');
    messenger.send(new Type());
    messenger.listen({ onMsgLevel() {} });
    messenger.send(new Type());
    expect(warnings).toHaveLength(1);
  });

  test('a minified ancestor warns, unless a nearer method takes the message', () => {
    const { messenger, warnings } = setUpWatched();
    messenger.listen(listener());
    messenger.send(new (classNamed('Level', classNamed('a')))());
    expect(warnings).toEqual([]);
    messenger.send(new (classNamed('Bonus', classNamed('b')))());
    expectError(warnings[0], 'LOST_NAME', '"b"');
  });

  test('sound names, mixins, and listeners that use no names are quiet', () => {
    const { messenger, warnings } = setUpWatched();
    const Short = classNamed('Go');
    class Decorated {
      @handles(Short) go() {}
    }
    messenger.listen({ onMsg() {} });
    messenger.listen(new Decorated());
    messenger.listen(Whistle, listener());
    messenger.on(Short, () => {});
    messenger.send(new Short());
    messenger.listen({ onMsgUp() {} });
    const sound = [
      Object.assign(classNamed('e'), { messageName: 'X' }),
      classNamed('Up'),
      classNamed('Hit'),
      classNamed('Tap'),
      classNamed('HUD'),
      classNamed('GoMessage'),
      classNamed('Round2'),
      classNamed('Up2date'),
      classNamed('Mixed', classNamed('')),
    ];
    for (const Type of sound) messenger.send(new Type());
    expect(warnings).toEqual([]);
  });

  test('a listener with both kinds of method is quiet about a class that it has only a decorator for', () => {
    const { messenger, warnings } = setUpWatched();
    class Referee {
      onMsgWhistle() {}
      @handles(BallKicked) watch() {}
    }
    messenger.listen(new Referee());
    expect([messenger.send(new BallKicked()), warnings]).toEqual([true, []]);
  });

  test('the default is console.warn', () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    setUp().messenger.listen(classNamed('e'), listener());
    const { calls } = warn.mock;
    expectError(calls[0][0], 'LOST_NAME');
    warn.mockRestore();
  });

  test('an onWarning that throws refuses the listen', () => {
    const { messenger } = setUp({ onWarning: throwing(new Error('strict')) });
    const Type = classNamed('e');
    expect(() => messenger.listen(Type, listener())).toThrow('strict');
    expect(messenger.send(new Type())).toBe(false);
  });

  test('an onWarning may send the same class and subscribe', () => {
    const Type = classNamed('e');
    const { messenger, log, note } = setUp({
      onWarning() {
        const passing = messenger.on(Type, note('passing'));
        messenger.on(Type, () => passing.unsubscribe(), { priority: 1 });
        messenger.send(new Type());
      },
    });
    messenger.listen({ onMsgLevel() {}, onMsg: note('any') });
    messenger.send(new Type());
    expect(log).toEqual(['any', 'any']);
  });
});
