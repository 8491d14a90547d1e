import {
  defineMessages,
  handles,
  Message,
  RequestMessage,
  sendOnCreate,
  UnhandledMessage,
} from 'boo-messenger';
import { TestMessenger } from 'boo-messenger/testing';
import { classNamed, expectRefusal, setUp, setUpWatched } from '../support/fixtures.js';

/** A family as a minifier leaves it. */
function minified() {
  const BallMessage = classNamed('e');
  return { BallMessage, Goal: classNamed('t', BallMessage), Out: classNamed('n', BallMessage) };
}

const refereeFor = (note) => ({ onMsgGoal: note('goal'), onMsgBall: note('ball') });

describe('the list', () => {
  test('has the message classes in their order, and nothing else', () => {
    const { Goal, Out } = minified();
    class Pitch {}
    const others = { Pitch, LENGTH: 100, nothing: undefined, kick() {}, example: new Goal() };
    const own = { Message, RequestMessage, UnhandledMessage };
    expect(defineMessages({ Out, ...others, ...own, Goal })).toEqual([Out, Goal]);
  });

  test('cannot be changed', () => {
    expect(() => defineMessages(minified()).pop()).toThrow(TypeError);
  });

  test('fits on, listen, use and the test messenger', () => {
    const family = minified();
    const messages = defineMessages(family);
    const { log, note } = setUp();
    const messenger = new TestMessenger({ messages });
    messenger.use(messages, (_, next) => [note('use')(), next()]);
    messenger.on(messages, note('on'));
    messenger.listen(messages, refereeFor(note));
    messenger.send(new family.Goal());
    messenger.send(new (classNamed('Unlisted'))());
    expect([log, messenger.sent(messages)]).toStrictEqual([
      ['use', 'on', 'goal'],
      [new family.Goal()],
    ]);
  });

  test('takes 5,000 classes', () => {
    const entries = Array.from({ length: 5000 }, (_, index) => [`Wave${index}`, classNamed('e')]);
    const messages = defineMessages(Object.fromEntries(entries));
    const { messenger, log, note, warnings } = setUpWatched({ messages });
    messenger.listen({ onMsgWave4999: note('last') });
    for (const Wave of messages) messenger.send(new Wave());
    expect([log, warnings]).toEqual([['last'], []]);
  });
});

describe('a class is named by its key', () => {
  test.each(['Goal', 'GoalMessage', 'MessageGoal'])('%s has onMsgGoal', (key) => {
    const [Goal] = defineMessages({ [key]: classNamed('e') });
    const { messenger, log, note, warnings } = setUpWatched();
    messenger.listen(refereeFor(note));
    messenger.send(new Goal());
    expect([log, warnings]).toEqual([['goal'], []]);
  });

  test.each([
    ['anonymous', () => classNamed('')],
    ['a request', () => classNamed('e', RequestMessage)],
    ['sent on creation', () => sendOnCreate(classNamed('e'))],
    ['frozen', () => Object.freeze(classNamed('e'))],
    [
      'under a messageName',
      () => classNamed('e', Object.assign(classNamed('t'), { messageName: 'Ball' })),
    ],
    ['of that messageName', () => Object.assign(classNamed('e'), { messageName: 'GoalMessage' })],
  ])('one that is %s too', (_, create) => {
    const Goal = create();
    const { messenger, log, note } = setUp();
    expect(defineMessages({ Goal })).toEqual([Goal]);
    messenger.listen(refereeFor(note));
    messenger.send(Object.create(Goal.prototype));
    expect(log).toEqual(['goal']);
  });

  test('a subclass does not inherit the name', () => {
    const [Goal] = defineMessages({ Goal: classNamed('e') });
    const { messenger, log, note } = setUp();
    messenger.listen({ onMsgGoal: note('goal'), onMsgOwnGoal: note('own goal') });
    messenger.send(new (classNamed('OwnGoal', Goal))());
    expect(log).toEqual(['own goal']);
  });

  test('short and numbered names get no LOST_NAME once they are defined', () => {
    function codesFor(define) {
      const classes = { Go: classNamed('Go'), Wave2: classNamed('Wave2') };
      define(classes);
      const { messenger, warnings } = setUpWatched();
      messenger.listen({ onMsgWave() {} });
      for (const Type of Object.values(classes)) messenger.send(new Type());
      return warnings.map(({ code }) => code);
    }
    expect(codesFor(() => {})).toEqual(['LOST_NAME', 'LOST_NAME']);
    expect(codesFor(defineMessages)).toEqual([]);
  });

  test('the advice of LOST_NAME leads with it', () => {
    const { messenger, note, warnings } = setUpWatched();
    messenger.listen(refereeFor(note));
    messenger.send(new (minified().Goal)());
    expect(warnings[0].message).toContain('renamed. List it in defineMessages');
  });
});

describe('the order of imports does not matter', () => {
  test('after a decorator has met the class', () => {
    const family = minified();
    const { messenger, log, note } = setUp();
    class Crowd {
      @handles(family.Goal) cheer = note('cheer');
      onMsgGoal = note('goal');
    }
    defineMessages(family);
    messenger.listen(new Crowd());
    messenger.send(new family.Goal());
    expect(log.sort()).toEqual(['cheer', 'goal']);
  });

  describe.each(['send', 'sendAsync', 'retain'])('after many a %s', (way) => {
    test.each(['bare', 'to the family'])('with a listener that listens %s', async (how) => {
      const family = minified();
      const Header = classNamed('Header', family.Goal);
      const { messenger: parent, log, note } = setUpWatched();
      const messengers = [parent, parent.channel('room'), setUpWatched().messenger];
      const sendAll = (messenger) =>
        Promise.all([family.Goal, Header, family.Out].map((Type) => messenger[way](new Type())));
      const referee = refereeFor(note);
      for (const messenger of messengers) {
        messenger.on(family.BallMessage, () => {});
        messenger.listen(...(how === 'bare' ? [] : [family.BallMessage]), referee);
        for (let round = 0; round < 20; round++) await sendAll(messenger);
      }
      expect(log).toEqual([]);
      defineMessages(family);
      for (const messenger of messengers) {
        await sendAll(messenger);
        expect(log.splice(0)).toEqual(['goal', 'goal', 'ball']);
      }
    });
  });

  test('the method of the old name gets no more, and subscriptions still come and go', () => {
    const Goal = classNamed('Old');
    const { messenger, log, note } = setUp();
    messenger.listen({ onMsgOld: note('old') });
    messenger.send(new Goal());
    defineMessages({ Goal });
    const first = messenger.listen({ onMsgGoal: note('first') });
    messenger.send(new Goal());
    messenger.listen({ onMsgOld: note('old'), onMsgGoal: note('second') });
    first.unsubscribe();
    messenger.send(new Goal());
    expect(log).toEqual(['old', 'first', 'second']);
  });

  test('among more classes than a messenger keeps routes for', () => {
    const classes = Array.from({ length: 600 }, () => classNamed('Old'));
    const { messenger, note } = setUp();
    messenger.listen(refereeFor(note));
    for (const Type of classes) messenger.send(new Type());
    defineMessages({ Goal: classes[0] });
    expect(messenger.send(new classes[0]())).toBe(true);
  });

  test('a message that was retained before is replayed by the new name', () => {
    const family = minified();
    const { messenger, log, note } = setUp();
    messenger.retain(new family.Goal());
    defineMessages(family);
    messenger.listen(refereeFor(note), { replay: true });
    expect(log).toEqual(['goal']);
  });

  test('from inside a handler, the send goes on as it began', () => {
    const family = minified();
    const { messenger, log, note } = setUpWatched();
    messenger.on(family.Goal, () => messenger.hasListeners(defineMessages(family)[1]));
    messenger.on(family.Goal, note('function'));
    messenger.listen(refereeFor(note));
    messenger.send(new family.Goal());
    messenger.send(new family.Goal());
    expect(log).toEqual(['function', 'function', 'goal']);
  });
});

test('a hot reload may define the same classes again, or new ones of the same names', () => {
  const [old, reloaded] = [minified(), minified()];
  const { messenger, log, note, warnings } = setUpWatched({ messages: defineMessages(old) });
  messenger.listen(refereeFor(note));
  messenger.configure({ messages: defineMessages(old) });
  messenger.configure({ messages: defineMessages(reloaded) });
  for (const { Goal } of [old, reloaded]) messenger.send(new Goal());
  expect([log, warnings]).toEqual([['goal', 'goal'], []]);
});

describe.each(['development', 'production'])('in %s it refuses', (build) => {
  const create = (name) => classNamed(build === 'production' ? 'e' : name);

  test('two classes with one name', () => {
    const classes = { Goal: create('Goal'), GoalMessage: create('GoalMessage') };
    expectRefusal(() => defineMessages(classes), 'NAME_CLASH', 'Goal and GoalMessage', 'onMsgGoal');
  });

  test('one class with two names, in one call or in two', () => {
    const Goal = create('Goal');
    expectRefusal(() => defineMessages({ Goal, Point: Goal }), 'NAME_CLASH', 'Goal and Point');
    expect(defineMessages({ Goal, GoalMessage: Goal })).toEqual([Goal]);
    expectRefusal(() => defineMessages({ Point: Goal }), 'NAME_CLASH', 'and Point');
  });

  test("a copy of a class that has kept the original's messageName", () => {
    const [Goal, Penalty] = ['Goal', 'Penalty'].map((name) =>
      Object.assign(create(name), { messageName: 'Goal' }),
    );
    expectRefusal(
      () => defineMessages({ Goal, Penalty }),
      'NAME_CLASH',
      'Penalty has the messageName "Goal"',
      'To keep that name on bridges',
    );
  });

  test('a class that is only a default export', () => {
    const Goal = create('Goal');
    expectRefusal(() => defineMessages({ default: Goal }), 'BAD_ARGUMENT', 'Export it by name');
    expect(defineMessages({ default: Goal, Goal })).toEqual([Goal]);
  });
});

test('a refusal renames no class', () => {
  const [Goal, Out] = [classNamed('Old'), classNamed('Out')];
  expectRefusal(() => defineMessages({ Goal, Out, Wide: Out }), 'NAME_CLASH');
  const { messenger, log, note } = setUp();
  messenger.listen({ onMsgOld: note('old'), onMsgGoal: note('goal') });
  messenger.send(new Goal());
  expect([log, defineMessages({ Point: Goal })]).toEqual([['old'], [Goal]]);
});

test.each([
  ['nothing', undefined],
  ['an array', [classNamed('Goal')]],
  ['a spread list', { ...defineMessages(minified()) }],
  ['a class', classNamed('Goal')],
  ['modules that are not spread', { ball: minified() }],
])('it says how to call it when it gets %s', (_, given) => {
  expectRefusal(() => defineMessages(given), 'BAD_ARGUMENT', '{ ...ball, ...match }');
});
