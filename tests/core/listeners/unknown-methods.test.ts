import { defineMessages, handles, hermes, Message } from 'boo-messenger';
import { resetHermes } from 'boo-messenger/testing';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  classNamed,
  expectError,
  expectRefusal,
  GetScore,
  setUp,
  setUpWatched,
  throwing,
  Whistle,
} from '../../support/fixtures.js';

const textsOf = (warnings) => warnings.map(({ message }) => message);

describe('with the messages option', () => {
  const messages = defineMessages({ BallMessage, BallKicked, BallInGoal, Whistle, GetScore });
  class Referee {
    onMsgWhistle() {}
    onMsgBallInGaol() {}
    onMsgHalfTime = () => {};
  }
  const expected = [
    'Referee.onMsgBallInGaol is named after no class in "messages". Did you mean onMsgBallInGoal?',
    'Referee.onMsgHalfTime is named after no class in "messages". Rename it, or list its class.',
  ];

  test('listen warns once of each method that matches no class, and still listens', () => {
    const { messenger, warnings } = setUpWatched({ messages });
    messenger.listen(new Referee());
    messenger.listen(Whistle, new Referee());
    expectError(warnings[0], 'UNKNOWN_METHOD');
    expect([textsOf(warnings), messenger.send(new Whistle())]).toEqual([expected, true]);
  });

  test('a right listener gets no warning', () => {
    class Fan {
      onMsgCount = 0;
      onMsg() {}
      onMsgBall() {}
      OnMsgWhistle() {}
      onMsgGetScore() {}
      onMsgRequest() {}
      onMsgUnhandled() {}
      onmsgbox() {}
      @handles(BallInGoal) onMsgHooray() {}
    }
    const { messenger, warnings } = setUpWatched({ messages });
    messenger.listen(new Fan());
    expect(warnings).toEqual([]);
  });

  test('a base class that is not listed is warned of before a minifier renames it', () => {
    const Named = Object.assign(classNamed('e', Whistle), { messageName: 'Named' });
    const Roar = classNamed('Roar', classNamed('BossMessage', Named));
    const { messenger, warnings } = setUpWatched({ messages: defineMessages({ Roar }) });
    messenger.listen({ onMsgBoss() {}, onMsgNamed() {}, onMsgWhistle() {} });
    expect(textsOf(warnings)).toEqual([expect.stringMatching(/onMsgBoss .* List that base class/)]);
  });

  test('a level that is loaded later brings a longer list', () => {
    const level = { Boss: classNamed('e') };
    const { messenger, warnings } = setUpWatched({ messages: defineMessages({ Whistle }) });
    messenger.listen({ onMsgWhistle() {} });
    messenger.configure({ messages: defineMessages({ Whistle, ...level }) });
    messenger.listen({ onMsgBoss() {} });
    expect([messenger.send(new level.Boss()), warnings]).toEqual([true, []]);
  });

  test('those who listened before it was set are checked then, on channels too', () => {
    const { messenger, warnings } = setUpWatched();
    messenger.listen(new Referee());
    messenger.channel('room').listen({ onMsgWistle() {} });
    messenger.configure({ messages });
    messenger.configure({ messages });
    expect(textsOf(warnings)).toEqual([...expected, expect.stringContaining('Object.onMsgWistle')]);
  });

  test('a channel follows its parent, unless it has a list of its own', () => {
    const { messenger, warnings } = setUpWatched();
    const [room, lobby] = [messenger.channel('room'), messenger.channel('lobby')];
    lobby.configure({ messages: defineMessages({ Chat: classNamed('Chat') }) });
    lobby.listen({ onMsgChat() {} });
    messenger.configure({ messages });
    room.listen(new Referee());
    expect(textsOf(warnings)).toEqual(expected);
  });

  test('undefined turns it off', () => {
    const { messenger, warnings } = setUpWatched({ messages });
    messenger.configure({ messages: undefined });
    messenger.listen(new Referee());
    expect(warnings).toEqual([]);
  });

  test('an onWarning that throws leaves the listener out', () => {
    const { messenger } = setUp({ messages, onWarning: throwing(new Error('Strict')) });
    expect(() => messenger.listen(new Referee())).toThrow('Strict');
    expect(messenger.hasListeners(Whistle)).toBe(false);
  });

  test.each([[[Whistle]], [{ Whistle }], [null]])('%p is no list', (given) => {
    expectRefusal(() => setUp({ messages: given }), 'BAD_OPTION', 'the result of defineMessages');
  });

  test.each(['onMsgBallMessage', 'onMSgBall'])('%s is warned of at once, and not again', (key) => {
    const { messenger, warnings } = setUpWatched({ messages });
    messenger.listen({ onMsgWhistle() {}, [key]() {} });
    expectError(warnings[0], 'UNKNOWN_METHOD', key, 'Did you mean onMsgBall?');
    messenger.send(new BallKicked());
    expect(warnings).toHaveLength(1);
  });
});

describe('with no set-up', () => {
  describe.each(['onMsgBallMessage', 'OnMsgMessageBall', 'onMSgBall', 'onmsgBallMessage'])(
    '%s',
    (key) => {
      test.each(['before', 'after'])(
        'gets one warning at a send, if it listens %s the first',
        (when) => {
          const { messenger, warnings } = setUpWatched();
          messenger.on(BallMessage, () => {});
          if (when === 'after')
            for (let round = 0; round < 20; round++) messenger.send(new BallKicked());
          messenger.listen({ onMsgWhistle() {} });
          messenger.listen({ onMsgWhistle() {}, [key]() {} });
          messenger.send(new Whistle());
          expect(warnings).toEqual([]);
          messenger.send(new BallKicked());
          expectError(warnings[0], 'UNKNOWN_METHOD', `Object.${key}`, 'Did you mean onMsgBall?');
          messenger.listen({ onMsgWhistle() {}, [key]() {} });
          messenger.send(new BallInGoal());
          expect(warnings).toHaveLength(1);
        },
      );
    },
  );

  test('a class whose name starts with Message gets the name of its method', () => {
    class MessageSent extends Message {}
    const { messenger, warnings } = setUpWatched();
    messenger.listen({ onMsgMessageSent() {} });
    messenger.send(new MessageSent());
    expectError(warnings[0], 'UNKNOWN_METHOD', 'Did you mean onMsgSent?');
  });

  test('a method that is decorated, is no function, or serves the right one gets none', () => {
    class Person {
      onMsgBallMessage() {}
    }
    class Referee extends Person {
      onMSgBallKicked = 0;
      @handles(BallMessage) override onMsgBallMessage() {}
      onMsgWhistleMessage() {}
      onMsgWhistle() {
        this.onMsgWhistleMessage();
      }
    }
    const { messenger, warnings } = setUpWatched();
    messenger.listen(new Referee());
    messenger.send(new BallKicked());
    messenger.send(new Whistle());
    expect(warnings).toEqual([]);
  });

  test("resetHermes forgets one test's listener", () => {
    const warnings = [];
    hermes.listen({ onMsgBallMessage() {} });
    resetHermes();
    hermes.configure({ onWarning: (warning) => warnings.push(warning) });
    BallKicked.send();
    resetHermes();
    expect(warnings).toEqual([]);
  });
});
