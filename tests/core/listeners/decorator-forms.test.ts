// Real compilers are in tests/end-to-end. Here the decorators are called as those call them.
import { handles, hermes, Message, sendOnCreate } from 'boo-messenger';
import { inspect } from 'boo-messenger/devtools';
import { resetHermes } from 'boo-messenger/testing';
import { expectRefusal, setUp, Whistle } from '../../support/fixtures.js';

const element = (fields) =>
  Object.defineProperty({ ...fields }, Symbol.toStringTag, { value: 'Descriptor' });

afterEach(resetHermes);

describe('the form of 2018', () => {
  test.each([
    ['method', 'prototype'],
    ['field', 'own'],
  ])('a %s hears once its class is finished', (kind, placement) => {
    const { messenger, log, note } = setUp();
    class Listener {
      stop = note('heard');
    }
    const given = { kind, placement, key: 'stop' };
    const { finisher, ...rest } = handles(Whistle)(element(given));
    expect([rest, finisher(Listener)]).toEqual([given, undefined]);
    messenger.listen(new Listener());
    messenger.send(new Whistle());
    expect(log).toEqual(['heard']);
  });

  test.each([
    { kind: 'method', placement: 'static' },
    { kind: 'method', placement: 'prototype', descriptor: { get() {} } },
    { kind: 'class' },
  ])('%j is refused', (fields) => {
    expectRefusal(() => handles(Whistle)(element(fields)), 'BAD_DECORATOR', 'instance method');
  });

  test('missing parentheses are noticed', () => {
    expectRefusal(() => handles(element({ kind: 'method' })), 'BAD_DECORATOR', 'parentheses');
  });

  test('@sendOnCreate replaces the class', () => {
    const Loud = sendOnCreate(element({ kind: 'class' })).finisher(class extends Message {});
    const heard = [];
    hermes.on(Loud, (message) => heard.push(message));
    expect([new Loud()]).toEqual(heard);
  });
});

describe('the forms with no metadata', () => {
  test('a method and a field hear, once an instance has been made', () => {
    const { messenger, log, note } = setUp();
    const initialisers = [];
    const addInitializer = (each) => initialisers.push(each);
    handles(Whistle)(() => {}, { kind: 'method', name: 'method', addInitializer });
    const initialiseField = handles(Whistle)(undefined, { kind: 'field', name: 'field' });
    class Listener {
      field = initialiseField.call(this, note('field'));
      constructor() {
        for (const each of initialisers) each.call(this);
      }
      method() {
        log.push('method');
      }
    }
    messenger.listen(new Listener());
    new Listener();
    messenger.listen(new Listener());
    messenger.send(new Whistle());
    expect([log, inspect(messenger).length]).toEqual([['method', 'field', 'method', 'field'], 4]);
  });

  test('a #private member is refused', () => {
    const context = { kind: 'field', name: '#stop', private: true };
    expectRefusal(() => handles(Whistle)(undefined, context), 'BAD_DECORATOR', '#stop');
  });
});

describe('the standard form', () => {
  test('a field hears though its compiler gives it no addInitializer', () => {
    const { messenger, log, note } = setUp();
    class Listener {
      static [Symbol.metadata] = {};
      stop = note('heard');
    }
    const metadata = Listener[Symbol.metadata];
    handles(Whistle)(undefined, { kind: 'field', name: 'stop', metadata });
    messenger.listen(new Listener());
    messenger.send(new Whistle());
    expect(log).toEqual(['heard']);
  });

  test('a constructor gains one initialiser, however many handlers its class has', () => {
    const initialisers = [];
    const shared = { kind: 'method', metadata: {}, addInitializer: (f) => initialisers.push(f) };
    for (const name of ['stop', 'look', 'complain'])
      handles(Whistle)(() => {}, { ...shared, name });
    expect(initialisers).toHaveLength(1);
  });
});

test.each([[[{ kind: 'method', key: 'stop' }]], [[{}, null]], [[]]])(
  'the unknown form %j is an error',
  (args) => {
    expectRefusal(() => handles(Whistle)(...args), 'BAD_DECORATOR', 'not known');
  },
);

test('a listener with no handler is told that a minifier may have renamed it', () => {
  expectRefusal(() => setUp().messenger.listen({ a() {} }), 'NO_HANDLER', 'mangles property names');
});

describe('the legacy form', () => {
  test.each([[Symbol('stop')], [7]])('takes the key %p', (key) => {
    const { messenger, note } = setUp();
    const prototype = { [key]: note('heard') };
    handles(Whistle)(prototype, key);
    messenger.listen(Object.create(prototype));
    expect(messenger.send(new Whistle())).toBe(true);
  });

  test('without reflect-metadata, @handles() asks for it', () => {
    const { getMetadata } = Reflect;
    Reflect.getMetadata = undefined;
    try {
      expectRefusal(() => handles()({}, 'stop'), 'BAD_DECORATOR', 'import of reflect-metadata');
    } finally {
      Reflect.getMetadata = getMetadata;
    }
  });

  test('refuses missing parentheses, and no prototype', () => {
    expectRefusal(() => handles({}, 'stop'), 'BAD_DECORATOR', 'parentheses');
    expectRefusal(() => handles(Whistle)(null, 'stop'), 'BAD_DECORATOR', '"stop"');
  });
});
