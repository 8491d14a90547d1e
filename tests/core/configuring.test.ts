import { hermes, Message, MessageQueue } from 'boo-messenger';
import { resetHermes } from 'boo-messenger/testing';
import {
  BallKicked,
  BallMessage,
  classNamed,
  expectError,
  expectRefusal,
  GetScore,
  setUp,
  setUpWatched,
  throwing,
  thrownBy,
  tick,
  Whistle,
} from '../support/fixtures.js';

describe('configure', () => {
  afterEach(resetHermes);

  test('gives hermes an onError, until resetHermes', async () => {
    const errors = [];
    hermes.configure({ onError: (error) => errors.push(error) });
    Whistle.on(() => Promise.reject('late'));
    Whistle.send();
    await tick();
    expect(errors).toEqual(['late']);
    resetHermes();
    Whistle.on(throwing('bad'));
    expect(thrownBy(() => Whistle.send())).toBe('bad');
  });

  test('changes only what it names, and undefined restores the default', () => {
    const { messenger, errors } = setUpWatched();
    messenger.on(Whistle, () => messenger.send(new Whistle()));
    messenger.configure({ maxDepth: 2 });
    messenger.send(new Whistle());
    expectError(errors[0].error, 'MAX_DEPTH', 'than 2 deep');
    messenger.configure({ onError: undefined, maxDepth: undefined });
    expectRefusal(() => messenger.send(new Whistle()), 'MAX_DEPTH', 'than 200 deep');
  });

  test('channels follow, old ones too, unless they have their own', () => {
    const { messenger, log, note } = setUp();
    const [old, own] = [messenger.channel('old').channel({}), messenger.channel('own')];
    own.configure({ onError: note('own') });
    messenger.configure({ onError: note('parent'), onWarning: note('warning'), maxListeners: 1 });
    for (const each of [old, own, messenger]) {
      each.on(Whistle, throwing('bad'));
      each.send(new Whistle());
    }
    old.on(Whistle, () => {});
    expect(log).toEqual(['parent', 'own', 'parent', 'warning']);
  });

  test('bad options change nothing', () => {
    const { messenger, note } = setUp();
    expectRefusal(
      () => messenger.configure({ onError: note('set'), maxDepth: 0 }),
      'BAD_OPTION',
      'configure',
    );
    expectRefusal(() => messenger.configure(), 'BAD_OPTION', 'the options to change');
    messenger.on(Whistle, throwing('bad'));
    expect(thrownBy(() => messenger.send(new Whistle()))).toBe('bad');
    messenger.dispose();
    expectRefusal(() => messenger.configure({}), 'DISPOSED');
  });
});

describe('maxListeners', () => {
  const ways = {
    on: (messenger) => messenger.on(BallKicked, () => {}),
    listen: (messenger) => messenger.listen({ onMsgBallKicked() {} }),
    'listen with a class': (messenger) => messenger.listen(BallKicked, { onMsg() {} }),
  };
  const pairs = Object.keys(ways).flatMap((a) => Object.keys(ways).map((b) => [a, b]));

  test.each(pairs)('warns once when %s and then %s pass it', (first, second) => {
    const { messenger, warnings } = setUpWatched({ maxListeners: 2 });
    ways[first](messenger).unsubscribe();
    ways[first](messenger);
    ways[first](messenger);
    messenger.on(BallMessage, () => {});
    expect(warnings).toEqual([]);
    ways[second](messenger);
    expect(warnings).toHaveLength(1);
    ways[first](messenger);
    expect(warnings).toHaveLength(1);
    expectError(warnings[0], 'MAX_LISTENERS', 'BallKicked has more than 2', 'maxListeners');
  });

  test('each class has its own warning, and another class does not count', () => {
    const { messenger, warnings } = setUpWatched({ maxListeners: 1 });
    const Anonymous = classNamed('');
    for (const type of [Whistle, Whistle, Anonymous, Anonymous]) messenger.on(type, () => {});
    messenger.listen({ onMsg() {} });
    messenger.listen({ onMsgBall() {} });
    expect(warnings).toHaveLength(2);
    messenger.listen({ onMsg() {} });
    expectError(warnings[2], 'MAX_LISTENERS', 'Message has');
  });

  test('an onWarning that throws leaves nothing subscribed', () => {
    const { messenger, log, note } = setUp({ maxListeners: 1, onWarning: throwing('strict') });
    messenger.on(Whistle, note('first'));
    expect(thrownBy(() => messenger.on(Whistle, note('second')))).toBe('strict');
    messenger.send(new Whistle());
    expect(log).toEqual(['first']);
  });
});

test.each([
  ['send', [new Whistle()], 'sendAsync'],
  ['retain', [new Whistle()], 'Leave them out'],
  ['request', [new GetScore()], 'requestAsync'],
  ['requestAll', [new GetScore()], 'requestAsync'],
  ['latest', [Whistle], 'Leave them out'],
  ['forget', [Whistle], 'Leave them out'],
  ['hasListeners', [Whistle], 'Leave them out'],
  ['off', [Whistle, {}], 'Leave them out'],
  ['stopListening', [Whistle, {}], 'Leave them out'],
  ['channel', ['a'], 'configure'],
])('%s refuses options, and says what to do', (method, args, fix) => {
  const { messenger, log, note } = setUp();
  messenger.on(Message, note('handler'));
  const call = () => messenger[method](...args, { timeout: 1, signal: undefined });
  expectRefusal(call, 'BAD_OPTION', `${method} has no options, but got timeout, signal.`, fix);
  expect(log).toEqual([]);
});

test('a queue refuses options too, even an object with no prototype', () => {
  const options = Object.assign(Object.create(null), { delay: 1 });
  expectRefusal(
    () => new MessageQueue(hermes).post(new Whistle(), options),
    'BAD_OPTION',
    'post has no options',
  );
  expectRefusal(() => hermes.configure({ onError: 1 }), 'BAD_OPTION', 'a function as "onError"');
  expectRefusal(() => hermes.channel(null), 'BAD_ARGUMENT', "a channel's key");
});

test('resetHermes lets each warning be given again', () => {
  const codes = [];
  for (let round = 0; round < 2; round++) {
    hermes.configure({ maxListeners: 1, onWarning: ({ code }) => codes.push(code) });
    hermes.respond(GetScore, () => 3);
    hermes.respond(GetScore, () => 3);
    GetScore.send();
    resetHermes();
  }
  expect(codes).toEqual(['MAX_LISTENERS', 'REQUEST_SENT', 'MAX_LISTENERS', 'REQUEST_SENT']);
});

test('send can still be given to forEach, or an empty object', () => {
  const { messenger, log, note } = setUp();
  messenger.on(Whistle, note('heard'));
  [new Whistle(), new Whistle()].forEach(messenger.send, messenger);
  messenger.send(new Whistle(), {});
  expect(log).toHaveLength(3);
});
