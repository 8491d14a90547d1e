import { hermes, Message, Messenger } from 'boo-messenger';
import {
  BallKicked,
  expectRefusal,
  GetScore,
  setUp,
  thrownBy,
  Whistle,
} from '../support/fixtures.js';

describe('rule 12: misuse throws at the call and changes nothing', () => {
  const handler = () => {};
  const listener = { onMsg() {} };
  let messenger;
  beforeEach(() => {
    messenger = new Messenger();
  });
  afterEach(() => expect(messenger.send(new Whistle())).toBe(false));

  test.each([
    [undefined, 'got undefined. An import cycle is the usual cause: move the class'],
    [Date, 'Expected a class that extends Message, but got Date.'],
    ['Whistle', 'got "Whistle".'],
    [[], 'Array'],
    [[Whistle, undefined], 'import cycle'],
    [[Whistle, new Whistle()], 'an instance of Whistle'],
    [(() => () => {})(), 'an anonymous function'],
  ])('%p is not a message class', (types, text) => {
    expectRefusal(() => messenger.on(types, handler), 'NOT_A_MESSAGE_CLASS', text);
    expectRefusal(() => messenger.listen(types, listener), 'NOT_A_MESSAGE_CLASS', text);
    expectRefusal(() => messenger.stopListening(types, listener), 'NOT_A_MESSAGE_CLASS', text);
  });

  test.each([
    [undefined, 'got undefined'],
    [null, 'got null'],
    [42, 'Expected a message, but got 42. Create one with new'],
    [Whistle, 'got Whistle'],
    [{ ...new BallKicked() }, 'spread'],
    [Object.create(null), 'an instance of Object'],
  ])('%p is not a message', (value, text) => {
    for (const method of ['send', 'sendAsync', 'retain', 'request', 'requestAll']) {
      expectRefusal(() => messenger[method](value), 'NOT_A_MESSAGE', text);
    }
  });

  test('a clone is refused, with the reason', () => {
    const message = new BallKicked();
    for (const clone of [structuredClone(message), JSON.parse(JSON.stringify(message))]) {
      expectRefusal(() => messenger.send(clone), 'NOT_A_MESSAGE', 'structuredClone', 'JSON.parse');
    }
  });

  test('an error with no fix to add ends after the value', () => {
    const texts = [() => messenger.on(Date, handler), () => messenger.use(3)].map(
      (each) => thrownBy(each).message,
    );
    expect(texts).toEqual([
      'Expected a class that extends Message, but got Date.',
      'Expected a function as the handler, but got 3.',
    ]);
  });

  test('a listener needs to be an object with a handler', () => {
    class Deaf {}
    const texts = ['a listener with a handler', 'Deaf', 'onMsg', '@handles'];
    expectRefusal(() => messenger.listen(new Deaf()), 'NO_HANDLER', ...texts);
    for (const args of [[], [undefined], [Whistle], [Whistle, handler], [[Whistle]], [handler]]) {
      expectRefusal(() => messenger.listen(...args), 'BAD_ARGUMENT', 'listener', 'use on');
    }
  });

  test('handlers, middleware, owners and keys are checked', () => {
    expectRefusal(() => messenger.on(Whistle, listener), 'BAD_ARGUMENT', 'a function');
    expectRefusal(() => messenger.respond(GetScore, 3), 'BAD_ARGUMENT', 'got 3');
    expectRefusal(() => messenger.use(), 'BAD_ARGUMENT');
    expectRefusal(() => messenger.stopListening(undefined), 'BAD_ARGUMENT', 'listener or owner');
    expectRefusal(() => messenger.stopListening(Whistle), 'BAD_ARGUMENT', 'Whistle');
    expectRefusal(() => messenger.channel(undefined), 'BAD_ARGUMENT', 'key');
    expectRefusal(() => messenger.latest(Date), 'NOT_A_MESSAGE_CLASS');
    expectRefusal(() => messenger.on.call({}, Whistle, handler), 'BAD_ARGUMENT', 'a Messenger');
  });

  test.each([
    [{ priorty: 1 }, 'on has no option "priorty". Its options are priority, filter,'],
    [{ toString: 1 }, 'no option "toString"'],
    [{ priority: '1' }, 'a number as "priority" of on, but got "1"'],
    [{ priority: NaN }, 'NaN'],
    [{ filter: true }, 'a function as "filter"'],
    [{ scheduler: 1 }, 'scheduler'],
    [{ once: 1 }, 'true or false as "once"'],
    [{ exact: null }, 'exact'],
    [{ replay: 'yes' }, 'replay'],
    [{ signal: new AbortController() }, 'an AbortSignal'],
    [{ signal: 1 }, 'an AbortSignal'],
    [{ owner: 'me' }, 'an object as "owner"'],
    [{ weak: true }, '"weak" needs an "owner"'],
    [null, 'the options of on'],
    [true, 'the options of on'],
  ])('on refuses the options %p', (options, text) => {
    expectRefusal(() => messenger.on(Whistle, handler, options), 'BAD_OPTION', text);
  });

  test('each call refuses the options that it does not have', () => {
    for (const options of [{ once: true }, { owner: {} }]) {
      expectRefusal(() => messenger.listen(listener, options), 'BAD_OPTION', 'listen has no');
    }
    const respond = () => messenger.respond(GetScore, handler, { scheduler: handler });
    expectRefusal(respond, 'BAD_OPTION', 'respond has no');
    const sendAsync = () => messenger.sendAsync(new Whistle(), { timeout: 1 });
    expectRefusal(sendAsync, 'BAD_OPTION', 'sendAsync has no');
    expectRefusal(() => new Messenger({ depth: 1 }), 'BAD_OPTION', 'Messenger has no');
    for (const maxDepth of [0, 1.5, Infinity]) {
      expectRefusal(() => new Messenger({ maxDepth }), 'BAD_OPTION', 'a whole number above 0');
    }
  });

  test('an option that is undefined counts as left out', () => {
    const subscription = messenger.on(Whistle, handler, { priority: undefined, filter: undefined });
    expect(messenger.send(new Whistle())).toBe(true);
    subscription.unsubscribe();
  });
});

describe('dispose', () => {
  test('ends everything; then sending and subscribing are errors, and cleaning up is not', () => {
    const { messenger } = setUp();
    const listener = { onMsg() {} };
    const all = [messenger.listen(listener), messenger.use((_, next) => next())];
    messenger.retain(new Whistle());
    messenger.send(new BallKicked());
    messenger[Symbol.dispose]();
    expect(all.map((each) => each.closed)).toEqual([true, true]);
    for (const action of [
      () => messenger.send(new Whistle()),
      () => messenger.sendAsync(new Whistle()),
      () => messenger.retain(new Whistle()),
      () => messenger.request(new GetScore()),
      () => messenger.on(Whistle, () => {}),
      () => messenger.listen(listener),
      () => messenger.channel('key'),
    ]) {
      expectRefusal(action, 'DISPOSED', 'Create a new one');
    }
    messenger.dispose();
    all[0].unsubscribe();
    expect([messenger.stopListening(listener), messenger.forget(Message)]).toEqual([false, false]);
  });

  test('a class that nobody subscribed to is refused too', () => {
    const { messenger } = setUp();
    messenger.send(new Whistle());
    messenger.dispose();
    expectRefusal(() => messenger.send(new Whistle()), 'DISPOSED');
  });

  test('hermes refuses', () => {
    expectRefusal(() => hermes.dispose(), 'BAD_ARGUMENT', 'hermes');
    expect(hermes.send(new Whistle())).toBe(false);
  });
});
