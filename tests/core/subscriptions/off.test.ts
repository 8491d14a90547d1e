import { handles, isListener, Message, responds, UnhandledMessage } from 'boo-messenger';
import { collect } from '../../support/collector.js';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  expectRefusal,
  GetScore,
  setUp,
  setUpWatched,
  throwing,
  Whistle,
} from '../../support/fixtures.js';

describe('off', () => {
  test('ends every `on` of that function for that class, and no other', () => {
    const { messenger, log, note } = setUp();
    const handler = note('handler');
    const handles = [BallKicked, BallKicked, BallMessage].map((type) =>
      messenger.on(type, handler),
    );
    messenger.on(BallKicked, note('other'));
    expect([messenger.off(BallKicked, handler), messenger.off(BallKicked, handler)]).toEqual([
      true,
      false,
    ]);
    messenger.send(new BallKicked());
    expect(log).toEqual(['other', 'handler']);
    expect(handles.map(({ closed }) => closed)).toEqual([true, true, false]);
  });

  test('takes some classes from a subscription to several, even during a send', () => {
    const { messenger, log, note } = setUp();
    const handler = note('handler');
    messenger.on(Whistle, () => messenger.off([Whistle, BallInGoal], handler));
    const subscription = messenger.on([Whistle, BallKicked], handler);
    messenger.send(new Whistle());
    expect([log, subscription.closed]).toEqual([[], false]);
    messenger.send(new BallKicked());
    expect(log).toEqual(['handler']);
  });

  test("ends an owner's functions and responders, but not its `listen`", () => {
    const { messenger, log, note } = setUp();
    const owner = { onMsgWhistle: note('method') };
    messenger.listen(Whistle, owner);
    messenger.on(Whistle, note('function'), { owner });
    messenger.respond(GetScore, () => 3, { owner, weak: true });
    expect([messenger.off([Whistle, GetScore], owner), messenger.off(Whistle, owner)]).toEqual([
      true,
      false,
    ]);
    messenger.send(new Whistle());
    expect([log, messenger.requestAll(new GetScore())]).toEqual([['method'], []]);
  });

  test('finds what was subscribed after an earlier off, and nothing that has ended', () => {
    const { messenger, log, note } = setUp();
    const [first, second, owner] = [note('first'), note('second'), {}];
    messenger.on(Whistle, note('stays'));
    expect(messenger.off(Whistle, first)).toBe(false);
    messenger.on(Whistle, first, { owner }).unsubscribe();
    messenger.on(Whistle, second, { owner });
    messenger.on(Whistle, second);
    expect([first, owner, owner].map((each) => messenger.off(Whistle, each))).toEqual([
      false,
      true,
      false,
    ]);
    messenger.send(new Whistle());
    expect(log).toEqual(['stays', 'second']);
  });

  test.each([
    [
      'was ended',
      (messenger, handler) => {
        const subscription = messenger.on(Whistle, handler);
        subscription.unsubscribe();
        return subscription;
      },
    ],
    [
      'lost its owner',
      (messenger, handler) => messenger.on(Whistle, handler, { owner: {}, weak: true }),
    ],
  ])('keeps no subscription of a long-lived function that %s', async (_, subscribe) => {
    const handler = () => {};
    const messengers = Array.from({ length: 5 }, () => setUp().messenger);
    const references = messengers.map((messenger) => {
      messenger.on(Whistle, () => {});
      messenger.off(Whistle, handler);
      return new WeakRef(subscribe(messenger, handler));
    });
    await collect();
    // A leak would keep all. Bun's collector may keep one that it finds on the stack.
    expect(references.filter((reference) => reference.deref()).length).toBeLessThanOrEqual(1);
    expect(messengers[0].off(Whistle, handler)).toBe(false);
  });

  test('refuses a missing handler, and works after disposal', () => {
    const { messenger, note } = setUp();
    messenger.on(Whistle, note('handler'));
    expectRefusal(() => messenger.off(Whistle), 'BAD_ARGUMENT', 'a handler or its owner');
    expect(messenger.send(new Whistle())).toBe(true);
    messenger.dispose();
    expect(messenger.off(Whistle, () => {})).toBe(false);
  });
});

test('hasListeners says whether an active handler or responder is on the route', () => {
  const { messenger } = setUp();
  const types = [BallKicked, BallMessage, Whistle, GetScore, UnhandledMessage];
  const heard = () => types.filter((type) => messenger.hasListeners(type));
  expect(heard()).toEqual([]);
  const family = messenger.on(BallMessage, () => {}, { filter: throwing('asked') });
  messenger.respond(GetScore, () => 3);
  expect(heard()).toEqual([BallKicked, BallMessage, GetScore]);
  family.pause();
  messenger.listen({ onMsgWhistle() {} });
  expect(heard()).toEqual([Whistle, GetScore]);
  messenger.on(Message, () => {});
  expect(heard()).toEqual([BallKicked, BallMessage, Whistle, GetScore]);
  messenger.dispose();
  expect(heard()).toEqual([]);
});

test('isListener says whether listen would accept a value', () => {
  class Decorated {
    @handles(Whistle) stop() {}
  }
  class Responder {
    @responds(GetScore) score() {}
  }
  const method = { onMsgWhistle() {} };
  const accepted = [new Decorated(), new Responder(), method];
  const refused = [
    {},
    null,
    undefined,
    'onMsg',
    Decorated,
    Object.assign([], method),
    { onMsg: 1 },
  ];
  expect([...refused, ...accepted].filter(isListener)).toEqual(accepted);
});

test('off works beside subscriptions that have ended by themselves', () => {
  const { messenger, log, note } = setUp();
  const leaving = note('leaving');
  messenger.on(Whistle, note('staying'));
  messenger.on(Whistle, leaving);
  messenger.on(Whistle, note('once'), { once: true });
  messenger.send(new Whistle());
  expect(messenger.off(Whistle, leaving)).toBe(true);
  messenger.send(new Whistle());
  expect(log).toEqual(['staying', 'leaving', 'once', 'staying']);
});

test('a class that off has taken from a subscription no longer counts for maxListeners', () => {
  const { messenger, warnings, note } = setUpWatched({ maxListeners: 1 });
  const handler = note('heard');
  messenger.on([Whistle, BallKicked], handler);
  messenger.off(Whistle, handler);
  messenger.on(Whistle, handler);
  expect(warnings).toEqual([]);
});
