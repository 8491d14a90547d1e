import 'reflect-metadata';
import { handles, Message } from 'boo-messenger';
import { BallKicked, BallMessage, expectRefusal, setUp, Whistle } from '../../support/fixtures.js';

test('rule 12: a static member or a getter is refused', () => {
  class Listener {}
  const decorate = handles(Whistle);
  expectRefusal(() => decorate(Listener, 'hear'), 'BAD_DECORATOR', 'Cannot decorate "hear"');
  expectRefusal(() => decorate(Listener.prototype, 'hear', { get() {} }), 'BAD_DECORATOR');
});

describe('rule 4: @handles() takes the class from the parameter type', () => {
  test('with and without options', () => {
    const { messenger, log } = setUp();
    class Listener {
      @handles() kick(_message: BallKicked) {
        log.push('kick');
      }
      @handles({ priority: 1 }) ball(_message: BallMessage) {
        log.push('ball');
      }
      @handles() any(_message: Message) {
        log.push('any');
      }
    }
    messenger.listen(new Listener());
    messenger.send(new BallKicked());
    messenger.send(new Whistle());
    expect(log).toEqual(['ball', 'kick', 'any', 'any']);
  });

  test('a union is refused at class definition', () => {
    const define = () => {
      class Listener {
        @handles() hear(_message: BallKicked | Whistle) {}
      }
      return Listener;
    };
    expectRefusal(
      define,
      'BAD_DECORATOR',
      '"hear"',
      'compiled to Object',
      'union',
      'Write @handles(SomeMessage)',
    );
  });

  test('so is a method without a parameter', () => {
    const define = () => {
      class Listener {
        @handles() hear() {}
      }
      return Listener;
    };
    expectRefusal(define, 'BAD_DECORATOR', 'compiled to undefined');
  });
});
