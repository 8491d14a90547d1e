import { handles } from 'boo-messenger';
import { explain } from 'boo-messenger/devtools';
import { BallKicked, BallMessage, classNamed, setUp, Whistle } from '../../support/fixtures.js';

describe('a class that has been sent already', () => {
  test('reaches a new function once, though it names the class and its base', () => {
    const { messenger, log, note } = setUp();
    messenger.send(new BallKicked());
    messenger.on([BallKicked, BallMessage], note('heard'));
    messenger.send(new BallKicked());
    expect(log).toEqual(['heard']);
  });

  test("still reaches a function that keeps its base, in the base's turn", () => {
    const { messenger, log, note } = setUp();
    const both = note('both');
    messenger.on([BallKicked, BallMessage], both);
    messenger.on(BallKicked, note('kick'));
    messenger.send(new BallKicked());
    messenger.off(BallKicked, both);
    messenger.send(new BallKicked());
    expect(log).toEqual(['both', 'kick', 'kick', 'both']);
  });
});

test('rule 7: methods of one priority keep their order around one of another', () => {
  const { messenger, log, note } = setUp();
  class Listener {
    @handles(Whistle) first = note('first');
    @handles(Whistle, { priority: -1 }) last = note('last');
    @handles(Whistle) second = note('second');
  }
  messenger.listen(new Listener());
  messenger.send(new Whistle());
  expect(log).toEqual(['first', 'second', 'last']);
});

test('an object that listens can go on to own a function for the same class', () => {
  const { messenger, log, note } = setUp();
  const owner = { onMsgWhistle: note('method') };
  messenger.listen(owner);
  messenger.on(Whistle, note('function'), { owner });
  messenger.send(new Whistle());
  expect(log).toEqual(['method', 'function']);
});

test('of a listener to another class, explain does not say that one method outranks the other', () => {
  const { messenger } = setUp();
  messenger.listen(Whistle, { onMsgBall() {}, onMsgBallKicked() {} });
  const text = explain(messenger, BallKicked);
  expect(text).toContain('onMsgBall: it listens only to Whistle');
  expect(text).not.toContain('more specific');
});

test("classes that a mixin has given their parent's constructor keep their own routes", () => {
  const { messenger, log, note } = setUp();
  const numbers = Array.from({ length: 20 }, (_, number) => number);
  const types = numbers.map((number) => {
    class Signal extends Whistle {}
    Signal.prototype.constructor = Whistle;
    messenger.on(Signal, note(number));
    return Signal;
  });
  for (const Signal of types) messenger.send(new Signal());
  expect(log).toEqual(numbers);
});

test('a class with the same name as its parent can lose a handler', () => {
  const { messenger, note } = setUp();
  const [Namesake, handler] = [classNamed('Whistle', Whistle), note('heard')];
  messenger.on([Namesake, BallKicked], handler);
  messenger.send(new Namesake());
  messenger.off(Namesake, handler);
  expect(messenger.send(new Namesake())).toBe(false);
});
