import { handles, Message, responds, UnhandledMessage } from 'boo-messenger';
import { explain, findOrphans, inspect, trace } from 'boo-messenger/devtools';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  classNamed,
  expectRefusal,
  GetScore,
  PenaltyKicked,
  setUp,
  setUpWatched,
  Whistle,
} from '../../support/fixtures.js';

const named = (name, methods) =>
  Object.assign(new (classNamed(name, Object))(), ...methods.map((key) => ({ [key]() {} })));

describe('inspect', () => {
  test('lists each handler for each class, oldest first, and nothing else', () => {
    const { messenger } = setUp();
    class Board {
      @handles([BallMessage, Whistle], { priority: 2, once: true, exact: true }) count() {}
      @responds(GetScore) score() {}
      onMsgBallInGoal() {}
    }
    const [board, handler] = [new Board(), () => {}];
    messenger.use((_, next) => next());
    messenger.channel('a');
    trace(messenger);
    messenger
      .on([Whistle, BallKicked], handler, { filter: Boolean, scheduler: setTimeout })
      .pause();
    messenger.listen(board, { weak: true, priority: 1 });
    messenger.listen(BallKicked, board);
    messenger.respond(GetScore, handler).unsubscribe();

    const rows = inspect(messenger).map(({ type, listener, method, priority, ...flags }) => [
      type,
      listener,
      method,
      priority,
      Object.keys(flags)
        .filter((flag) => flags[flag])
        .join(),
    ]);
    expect(rows).toEqual([
      [Whistle, handler, undefined, 0, 'paused,filtered,scheduled'],
      [BallKicked, handler, undefined, 0, 'paused,filtered,scheduled'],
      [BallMessage, board, 'count', 2, 'exact,once,weak'],
      [Whistle, board, 'count', 2, 'exact,once,weak'],
      [GetScore, board, 'score', 1, 'responds,weak'],
      [undefined, board, 'onMsgBallInGoal', 1, 'weak'],
      [BallKicked, board, 'count', 2, 'exact,once'],
      [BallKicked, board, 'onMsgBallInGoal', 0, ''],
    ]);
    messenger.send(new Whistle());
    expect(inspect(messenger).filter(({ method }) => method === 'count')).toEqual([]);
  });
});

describe('explain', () => {
  test('gives the order, and a reason for each handler that would be missed', () => {
    const { messenger, warnings } = setUpWatched();
    class Board {
      @handles(BallMessage, { exact: true }) family() {}
      @handles(BallKicked, { once: true }) first() {}
    }
    messenger.listen(new Board());
    messenger.send(new BallKicked());
    messenger.listen([BallMessage, BallKicked], named('Referee', ['onMsgBall', 'onMsgBallKicked']));
    messenger.on(Message, function log() {}, {
      priority: 1,
      filter: Boolean,
      scheduler: setTimeout,
      once: true,
    });
    messenger.listen(named('Crowd', ['onMsgBall'])).pause();
    messenger.on(BallMessage, function strict() {}, { exact: true });
    messenger.listen(named('Coach', ['onMsgBallKikced', 'onMsgWhistle']));
    messenger.listen(Whistle, named('Timer', ['onMsg']));
    messenger.listen(BallMessage, named('Keeper', ['onMsgBallInGoal']));
    messenger.on(classNamed('BallKicked'), function stale() {});
    messenger.on(Whistle, function unrelated() {});
    messenger.use((_, next) => next());

    expect(explain(messenger, BallKicked).split('\n')).toEqual([
      'BallKicked < Ball < Message',
      'It passes 1 middleware first, which may drop it.',
      'Would run, in order:',
      '  1. log (priority 1, if its filter passes, scheduled, once)',
      '  2. Referee.onMsgBallKicked',
      'Would not run:',
      '  - Board.family: it is exact, so it gets Ball but no subclass',
      '  - Board.first: it is once, and has run',
      '  - Referee.onMsgBall: onMsgBallKicked is more specific',
      '  - Crowd.onMsgBall: its subscription is paused',
      '  - strict: it is exact, so it gets Ball but no subclass',
      '  - Coach.onMsgBallKikced: this class is not called BallKikced. Did you mean onMsgBallKicked?',
      '  - Timer.onMsg: it listens only to Whistle',
      '  - Keeper: it listens to Ball, but has no onMsgBallKicked',
      '  - stale: it listens to another class called BallKicked. Is a module loaded twice?',
    ]);
    expect(warnings).toEqual([]);
  });

  test.each([
    [classNamed('e'), 'called "e" at run time, so a bundler may have renamed it'],
    [classNamed('Goal2'), 'called "Goal2" at run time'],
    [Object.assign(classNamed('Goal'), { messageName: 'Scored' }), 'Did you mean onMsgScored?'],
  ])('a renamed class is pointed out, without using up its warning', (Type, text) => {
    const { messenger, warnings } = setUpWatched();
    messenger.listen(named('Board', ['onMsgGoal']));
    expect(explain(messenger, Type)).toContain(text);
    expect([explain(messenger, Type).split('\n')[1], warnings]).toEqual([
      'No handler would run.',
      [],
    ]);
  });

  test('it knows responders, UnhandledMessage and a disposed messenger', () => {
    const { messenger } = setUp();
    messenger.respond(GetScore, () => 3, { owner: named('Board', []) });
    messenger.on(Message, function all() {});
    expect(explain(messenger, GetScore)).toContain(
      'Responders, for request and requestAll:\n  1. Board',
    );
    expect(explain(messenger, UnhandledMessage)).toContain(
      'all: UnhandledMessage goes only where it is named',
    );
    messenger.dispose();
    expect(explain(messenger, GetScore)).toContain('The messenger is disposed.');
    expectRefusal(() => explain(messenger, new Whistle()), 'NOT_A_MESSAGE_CLASS');
  });
});

describe('findOrphans', () => {
  const types = [PenaltyKicked, BallInGoal, Whistle];

  test('suggests the nearest real name, where one is near', () => {
    const { messenger } = setUp();
    const listener = named('Referee', [
      'onMsgBallInGaol',
      'onMsgWhistleMessage',
      'onMsgwhistle',
      'onMsgRain',
    ]);
    messenger.listen(listener);
    messenger.listen(BallMessage, listener);
    expect(findOrphans(messenger, types)).toEqual([
      { listener, method: 'onMsgBallInGaol', suggestion: 'onMsgBallInGoal' },
      { listener, method: 'onMsgWhistleMessage', suggestion: 'onMsgWhistle' },
      { listener, method: 'onMsgwhistle', suggestion: 'onMsgWhistle' },
      { listener, method: 'onMsgRain' },
    ]);
  });

  test('fallbacks, paused and decorated methods are no orphans, but one out of scope is', () => {
    const { messenger } = setUp();
    class Decorated {
      @handles(Whistle) onMsgAnything() {}
    }
    const narrow = named('Narrow', ['onMsgBall', 'onMsgWhistle']);
    messenger.listen(new Decorated());
    messenger
      .listen(named('Fine', ['onMsg', 'onMsgBall', 'onMsgBallKicked', 'onMsgUnhandled']))
      .pause();
    messenger.listen(BallMessage, narrow);
    expect(findOrphans(messenger, types)).toEqual([{ listener: narrow, method: 'onMsgWhistle' }]);
  });
});

describe('devtools go by the same routing rule as a send', () => {
  test('explain says that a paused listener of several classes is paused', () => {
    const { messenger } = setUp();
    const view = named('View', ['onMsgWhistle', 'onMsgBallKicked']);
    messenger.listen([Whistle, BallKicked], view).pause();
    const lines = explain(messenger, BallKicked).split('\n');
    expect(lines.filter((line) => line.includes('onMsgBallKicked'))).toEqual([
      expect.stringContaining('paused'),
    ]);
  });

  test('findOrphans finds a method that `exact` keeps every message from', () => {
    const { messenger } = setUp();
    const listener = named('Referee', ['onMsgBall', 'onMsgBallKicked']);
    messenger.listen(listener, { exact: true });
    expect(findOrphans(messenger, [BallKicked, BallInGoal])).toEqual([
      { listener, method: 'onMsgBall' },
    ]);
  });
});

test.each([
  ['Gaol', 'onMsgGoal'],
  ['oGal', 'onMsgGoal'],
  ['Gola', 'onMsgGoal'],
  ['Gal', 'onMsgGoal'],
  ['Foal', 'onMsgGoal'],
  ['Gaxl', undefined],
  ['Gxol', undefined],
  ['Gxxl', undefined],
  ['oGla', undefined],
  ['Message', undefined],
])(
  'for onMsg%s the suggestion is %p: a short name may have one slip, such as a swap',
  (name, suggestion) => {
    const { messenger } = setUp();
    messenger.listen(named('Referee', [`onMsg${name}`]));
    const [orphan] = findOrphans(messenger, [classNamed('Goal'), classNamed('Coal')]);
    expect(orphan.suggestion).toBe(suggestion);
  },
);
