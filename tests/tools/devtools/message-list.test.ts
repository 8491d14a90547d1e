import { defineMessages, handles, responds, UnhandledMessage } from 'boo-messenger';
import { explain, findOrphans, findUnhandled } from 'boo-messenger/devtools';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  classNamed,
  expectRefusal,
  GetHomeScore,
  GetScore,
  PenaltyKicked,
  setUp,
  Whistle,
} from '../../support/fixtures.js';

describe('findUnhandled', () => {
  const messages = defineMessages({ BallKicked, PenaltyKicked, BallInGoal, Whistle, GetHomeScore });

  test("gives the classes that no method takes, and counts an ancestor's", () => {
    expect(findUnhandled({ onMsgBallKicked() {} }, messages)).toEqual([
      BallInGoal,
      Whistle,
      GetHomeScore,
    ]);
    expect(findUnhandled({ onMsgBall() {} }, BallMessage)).toEqual([]);
  });

  test('goes by decorators and their options, and calls nothing', () => {
    const filter = jest.fn();
    class Referee {
      @handles(BallKicked, { exact: true }) onMsgBallInGoal() {}
      @handles(Whistle, { filter }) stop() {}
      @responds(GetScore) score() {}
    }
    expect(findUnhandled(new Referee(), messages)).toEqual([PenaltyKicked, BallInGoal]);
    expect(filter).not.toHaveBeenCalled();
  });

  test('onMsg takes all but requests and UnhandledMessage', () => {
    const listener = { onMsg() {}, onMsgGetHomeScore() {} };
    expect(findUnhandled(listener, [...messages, UnhandledMessage])).toEqual([
      GetHomeScore,
      UnhandledMessage,
    ]);
  });

  test('refuses a class as the listener, and arguments in the wrong order', () => {
    class Referee {
      onMsgBall() {}
    }
    expectRefusal(() => findUnhandled(Referee, messages), 'BAD_ARGUMENT', 'make one with new');
    expectRefusal(() => findUnhandled(messages, new Referee()), 'BAD_ARGUMENT', 'then the classes');
  });
});

describe('findOrphans', () => {
  test('and explain go by the names of a list', () => {
    const messages = defineMessages({ GoalMessage: classNamed('e') });
    const { messenger } = setUp();
    const listener = { onMsgGoal() {}, onMsgGaol() {} };
    messenger.listen(listener);
    expect(findOrphans(messenger, messages)).toEqual([
      { listener, method: 'onMsgGaol', suggestion: 'onMsgGoal' },
    ]);
    expect(explain(messenger, messages[0])).toContain(
      'Goal < Message\nWould run, in order:\n  1. Object.onMsgGoal',
    );
  });

  test('sees a copied class that has kept its messageName', () => {
    const types = ['Goal', 'Penalty'].map((name) =>
      Object.assign(classNamed(name), { messageName: 'Goal' }),
    );
    const { messenger } = setUp();
    const listener = { onMsgGoal() {} };
    messenger.listen(listener);
    expect(findOrphans(messenger, types)).toEqual([
      { listener, method: 'onMsgGoal', sharedBy: types },
    ]);
  });

  test('lets classes of one name, from different modules, share a method', () => {
    const { messenger } = setUp();
    messenger.listen({ onMsgSaved() {} });
    const withName = Object.assign(classNamed('Saved'), { messageName: 'Saved' });
    expect(findOrphans(messenger, [classNamed('Saved'), withName])).toEqual([]);
  });
});
