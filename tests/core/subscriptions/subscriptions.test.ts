import { getEventListeners } from 'node:events';
import { God, hermes, Message, SubscriptionGroup } from 'boo-messenger';
import { resetHermes } from 'boo-messenger/testing';
import { reactive } from 'vue';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  classNamed,
  expectRefusal,
  setUp,
  throwing,
  Whistle,
} from '../../support/fixtures.js';

const stateOf = ({ closed, paused }) => ({ closed, paused });
const [ACTIVE, PAUSED, CLOSED] = [
  { closed: false, paused: false },
  { closed: false, paused: true },
  { closed: true, paused: false },
];

describe.each([
  ['on', (messenger) => messenger.on(Whistle, () => {})],
  ['listen', (messenger) => messenger.listen({ onMsgWhistle() {} })],
  ['listen to an array', (messenger) => messenger.listen([BallKicked, Whistle], { onMsg() {} })],
  ['a group', (messenger) => new SubscriptionGroup().add(messenger.on(Whistle, () => {}))],
])('the subscription from %s', (_, subscribe) => {
  test.each(['unsubscribe', Symbol.dispose])('pauses, resumes, and ends for good by %p', (end) => {
    const { messenger } = setUp();
    const subscription = subscribe(messenger);
    const after = (action) => {
      subscription[action]();
      return [stateOf(subscription), messenger.send(new Whistle())];
    };
    expect(stateOf(subscription)).toEqual(ACTIVE);
    expect(['pause', 'resume', 'pause', end, 'resume', 'pause', end].map(after)).toEqual([
      [PAUSED, false],
      [ACTIVE, true],
      [PAUSED, false],
      ...Array(4).fill([CLOSED, false]),
    ]);
  });
});

describe('stopListening', () => {
  test('ends all that an object listens to or owns, and nothing else', () => {
    const { messenger, log, note } = setUp();
    const owner = { onMsg: note('listen') };
    const own = [1, 2, 3, 4].map(() => messenger.on(Whistle, note('owned'), { owner }));
    own.push(messenger.listen(owner), messenger.listen(Whistle, owner));
    messenger.on(Whistle, note('other'), { owner: {} });
    for (const index of [2, 1, 5]) own[index].unsubscribe();
    expect([messenger.stopListening(owner), messenger.stopListening(owner)]).toEqual([true, false]);
    messenger.send(new Whistle());
    expect([log, own.every((each) => each.closed)]).toEqual([['other'], true]);
  });

  test('with classes, it undoes only listen to those classes', () => {
    const { messenger, log } = setUp();
    const listener = { onMsg: (message) => log.push(message.constructor) };
    const subscription = messenger.listen([BallKicked, BallInGoal], listener);
    const owned = messenger.on(BallKicked, () => {}, { owner: listener });
    expect(messenger.stopListening(BallMessage, listener)).toBe(false);
    expect(messenger.stopListening([BallKicked, Whistle], listener)).toBe(true);
    for (const Type of [BallKicked, BallInGoal]) messenger.send(new Type());
    expect([log, stateOf(subscription), owned.closed]).toEqual([[BallInGoal], ACTIVE, false]);
    subscription.pause();
    expect(stateOf(subscription)).toEqual(PAUSED);
    const bare = messenger.listen(listener);
    messenger.stopListening([BallInGoal, Message], listener);
    expect([stateOf(subscription), bare.closed]).toEqual([CLOSED, false]);
  });
});

describe('signal', () => {
  test('aborting ends it; however it ends, nothing stays on the signal', () => {
    const { messenger } = setUp();
    const controller = new AbortController();
    const { signal } = controller;
    messenger.on(Whistle, () => {}, { signal }).unsubscribe();
    messenger.on(Whistle, () => {}, { signal, once: true });
    messenger.send(new Whistle());
    expect(getEventListeners(signal, 'abort')).toEqual([]);
    const all = [
      messenger.on(Whistle, () => {}, { signal }),
      messenger.listen([BallKicked, Whistle], { onMsg() {} }, { signal }),
    ];
    messenger.on(Whistle, () => {}, { signal }).unsubscribe();
    // Node warns of a leak at the eleventh listener.
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    controller.abort();
    expect(all.map(stateOf)).toEqual([CLOSED, CLOSED]);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  test('one that is already aborted subscribes nothing and replays nothing', () => {
    const { messenger, log, note } = setUp();
    messenger.retain(new Whistle());
    const options = { signal: AbortSignal.abort(), replay: true };
    const all = [
      messenger.on(Whistle, note('on'), options),
      messenger.listen({ onMsg: note('listen') }, options),
    ];
    expect([all.map(stateOf), messenger.send(new Whistle()), log]).toEqual([
      [CLOSED, CLOSED],
      false,
      [],
    ]);
  });
});

describe('SubscriptionGroup', () => {
  const member = () => setUp().messenger.on(Whistle, () => {});

  test("a new member takes the group's state", () => {
    const group = new SubscriptionGroup();
    const states = ['resume', 'pause', 'unsubscribe'].map((action) => {
      const added = member();
      group[action]();
      group.add(added);
      return stateOf(added);
    });
    expect(states).toEqual([ACTIVE, PAUSED, CLOSED]);
  });

  test('adding a member does not mean looking at all the others', () => {
    const group = new SubscriptionGroup();
    let looks = 0;
    const member = () => ({
      unsubscribe() {},
      pause() {},
      resume() {},
      get closed() {
        looks++;
        return false;
      },
    });
    for (let i = 0; i < 100; i++) group.add(member());
    expect(looks).toBeLessThan(200);
  });

  test('groups nest, but not in a circle', () => {
    const leaves = [member(), member(), member(), member()];
    const inner = new SubscriptionGroup();
    for (const leaf of leaves) inner.add(leaf);
    const outer = new SubscriptionGroup().add(member(), inner);
    expectRefusal(() => inner.add(outer), 'BAD_ARGUMENT', 'contain this group');
    outer.pause();
    expect(leaves.map(stateOf)).toEqual(Array(4).fill(PAUSED));
  });

  test('a bad member is refused, and so are the good ones beside it', () => {
    const [group, good] = [new SubscriptionGroup(), member()];
    for (const bad of [undefined, () => {}, { unsubscribe() {} }]) {
      expectRefusal(() => group.add(good, bad), 'BAD_ARGUMENT', 'a subscription', 'on or listen');
    }
    group.unsubscribe();
    expect(good.closed).toBe(false);
  });

  test('a member that throws does not keep the others open', () => {
    const good = member();
    const bad = { unsubscribe: throwing(new Error('stuck')), pause() {}, resume() {} };
    expect(() => new SubscriptionGroup().add(bad, good).unsubscribe()).toThrow('stuck');
    expect(good.closed).toBe(true);
  });
});

describe('rule 14: frozen messages and proxies', () => {
  test('a frozen message of a frozen class is delivered, twice, unchanged', () => {
    const { messenger, log } = setUp();
    const Frozen = classNamed('Frozen', Whistle);
    Object.freeze(Object.freeze(Frozen).prototype);
    const message = Object.freeze(new Frozen());
    messenger.send(new Whistle());
    messenger.on(Frozen, (heard) => log.push(heard === message));
    messenger.send(message);
    messenger.send(message);
    expect([log, Reflect.ownKeys(message)]).toEqual([[true, true], []]);
  });

  test("a class's prototype gains one number that is not enumerable", () => {
    class Offside extends Whistle {}
    setUp().messenger.send(new Offside());
    expect(Reflect.ownKeys(Offside.prototype)).toEqual(['constructor', 'boo-messenger']);
    expect(Object.getOwnPropertyDescriptor(Offside.prototype, 'boo-messenger')).toMatchObject({
      value: expect.any(Number),
      enumerable: false,
    });
  });

  test('a message gains nothing that for-in or JSON would show', () => {
    const message = new BallKicked();
    setUp().messenger.send(message);
    const keys = [];
    for (const key in message) keys.push(key);
    expect(keys).toEqual(['player']);
  });

  const deep = (target) =>
    new Proxy(target, {
      get(...args) {
        const value = Reflect.get(...args);
        return typeof value === 'object' && value ? deep(value) : value;
      },
    });

  test.each([
    ['a plain proxy', (target) => new Proxy(target, {})],
    ['a deep proxy', deep],
    ["Vue's reactive", reactive],
  ])('a messenger works behind %s', (_, wrap) => {
    const { messenger, log, note } = setUp();
    const proxy = wrap(messenger);
    const listener = { onMsgBall: note('listen') };
    proxy.listen(listener);
    proxy.on(BallKicked, note('on'), { once: true });
    proxy.send(new BallKicked());
    expect([messenger.stopListening(listener), proxy.send(new BallKicked())]).toEqual([
      true,
      false,
    ]);
    expect(log).toEqual(['on', 'listen']);
  });

  test('so do a subscription in reactive state and a reactive message', () => {
    const { messenger } = setUp();
    const listener = { onMsgBall() {} };
    const { signal } = new AbortController();
    const state = reactive({
      subscription: messenger.listen(listener, { signal }),
      message: new BallKicked(),
    });
    expect(messenger.send(state.message)).toBe(true);
    state.subscription.unsubscribe();
    expect(getEventListeners(signal, 'abort')).toEqual([]);
    expect([messenger.send(state.message), messenger.stopListening(listener)]).toEqual([
      false,
      false,
    ]);
  });
});

describe('hermes and God', () => {
  afterEach(resetHermes);

  test('X.send and X.on use hermes, which is God.inst.hermes', () => {
    const heard = [];
    BallMessage.on((message) => heard.push(message), { once: true });
    const message = BallKicked.send('Bo');
    BallKicked.send('Cy');
    expect([heard, message.player]).toEqual([[message], 'Bo']);
    expect(God.inst.hermes).toBe(hermes);
  });

  test('get makes one instance of each class, on first use', () => {
    class Board {}
    class BigBoard extends Board {}
    expect(God.inst.get(Board)).toBe(God.inst.get(Board));
    expect(God.inst.get(BigBoard)).toBeInstanceOf(BigBoard);
    expectRefusal(() => God.inst.get(undefined), 'BAD_ARGUMENT', 'a class');
  });

  test('a singleton that needs itself is an error, and a failed one can be tried again', () => {
    let circular = true;
    class Board {
      other = circular && God.inst.get(Board);
    }
    expectRefusal(() => God.inst.get(Board), 'BAD_ARGUMENT', 'Board', 'while it is being made');
    circular = false;
    expect(God.inst.get(Board)).toBeInstanceOf(Board);
  });
});

test.each([[[0]], [[1]], [[2]], [[1, 0]], [[1, 2]], [[2, 1, 0]], [[1, 1, 0]]])(
  "after an owner's subscriptions %j have ended, stopListening ends the rest",
  (ended) => {
    const { messenger, note } = setUp();
    const owner = {};
    const subscriptions = [0, 1, 2].map((name) => messenger.on(Whistle, note(name), { owner }));
    for (const index of ended) subscriptions[index].unsubscribe();
    expect(messenger.stopListening(owner)).toBe(new Set(ended).size < 3);
    expect([messenger.send(new Whistle()), messenger.stopListening(owner)]).toEqual([false, false]);
  },
);

test('listening again to several classes, each of which has a subscription, adds none', () => {
  const { messenger } = setUp();
  const listener = { onMsg() {} };
  const existing = [Whistle, BallKicked].map((type) => messenger.listen(type, listener));
  expect(existing).toContain(messenger.listen([Whistle, BallKicked], listener));
});

test('a subscription says what it is, which also keeps Vue from wrapping it', () => {
  expect(String(setUp().messenger.on(Whistle, () => {}))).toBe('[object Subscription]');
});

test("middleware's subscription is open until it is ended", () => {
  const subscription = setUp().messenger.use((_, next) => next());
  expect(subscription.closed).toBe(false);
  subscription.unsubscribe();
  expect(subscription.closed).toBe(true);
});
