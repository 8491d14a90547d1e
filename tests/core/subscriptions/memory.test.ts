import { getEventListeners } from 'node:events';
import { handles, Message, MessageQueue, SubscriptionGroup } from 'boo-messenger';
import { collect, isReleased, untilCollected } from '../../support/collector.js';
import { BallKicked, GetScore, setUp, Whistle } from '../../support/fixtures.js';

class View {
  seen = 0;
  onMsgWhistle() {
    this.seen++;
  }
}

describe('rule 14: references', () => {
  test.each([
    ['listen', (messenger, view) => messenger.listen(view)],
    ['on', (messenger, view) => messenger.on(Whistle, () => view.seen++)],
    ['an owner', (messenger, owner) => messenger.on(Whistle, Number, { owner })],
  ])('%s retains its object until it ends, though the handle is kept', async (_, subscribe) => {
    const { messenger } = setUp();
    messenger.on(Whistle, () => {});
    let subscription;
    const subscribeView = () => {
      const view = new View();
      subscription = subscribe(messenger, view);
      return view;
    };
    const ref = new WeakRef(subscribeView());
    messenger.send(new Whistle());
    await collect();
    expect(ref.deref() !== undefined).toBe(true);
    subscription.unsubscribe();
    await collect();
    expect(ref.deref() === undefined).toBe(true);
    expect([subscription.closed, messenger.send(new Whistle())]).toEqual([true, true]);
  });

  test('a delivered message is not kept, but a retained one is until it is forgotten', async () => {
    const { messenger } = setUp();
    messenger.listen(new View());
    const via = (method) => () => {
      const message = new Whistle();
      messenger[method](message);
      return message;
    };
    expect(await isReleased(via('send'))).toBe(true);
    expect(await isReleased(via('retain'))).toBe(false);
    const ref = new WeakRef(messenger.latest(Whistle));
    messenger.forget(Whistle);
    await collect();
    expect(ref.deref() === undefined).toBe(true);
  });

  test('a messenger that nobody refers to goes, with its listeners', async () => {
    const abandon = () => {
      const [{ messenger }, view] = [setUp(), new View()];
      messenger.listen(view);
      messenger.send(new Whistle());
      return view;
    };
    expect(await isReleased(abandon)).toBe(true);
  });

  test.each([
    ['was middleware', (messenger) => messenger.use((_, next) => next())],
    ['went before the others', (messenger) => messenger.on(BallKicked, Number, { priority: 1 })],
    [
      'led to one method twice',
      (messenger) => messenger.listen([BallKicked, Message], { onMsg() {} }),
    ],
  ])('a messenger lets go of an ended subscription that %s', async (_, subscribe) => {
    const { messenger } = setUp();
    messenger.on(BallKicked, Number);
    messenger.send(new BallKicked());
    const cycle = () => {
      const subscription = subscribe(messenger);
      subscription.unsubscribe();
      return subscription;
    };
    expect(await isReleased(cycle)).toBe(true);
    expect(messenger.send(new BallKicked())).toBe(true);
  });

  test('a long-lived group and messenger let go of subscriptions that have ended', async () => {
    const [{ messenger }, group] = [setUp(), new SubscriptionGroup()];
    const cycle = () => {
      const subscription = messenger.on(Whistle, Number, { once: true });
      group.add(subscription);
      messenger.send(new Whistle());
      return subscription;
    };
    expect(await isReleased(() => Array.from({ length: 10 }, cycle)[0])).toBe(true);
    expect(group.closed).toBe(false);
  });
});

describe('weak', () => {
  class Decorated {
    @handles(Whistle) hear = () => this;
    @handles(BallKicked, { once: true }) first() {}
  }

  test.each([
    ['listen', (messenger, view) => messenger.listen(view, { weak: true })],
    [
      'listen to an array, with a filter that captures it',
      (messenger, view) =>
        messenger.listen([BallKicked, Whistle], view, { weak: true, filter: () => !!view }),
    ],
    [
      'on, with a handler, filter and scheduler that capture the owner',
      (messenger, owner) =>
        messenger.on(Whistle, () => owner, {
          weak: true,
          owner,
          filter: () => !!owner,
          scheduler: (task) => task(owner),
        }),
    ],
    [
      'respond',
      (messenger, owner) => messenger.respond(GetScore, () => owner, { weak: true, owner }),
    ],
  ])('%s releases its object, and closes without a send', async (_, subscribe) => {
    const { messenger } = setUp();
    let subscription;
    const make = () => {
      const view = new Decorated();
      subscription = subscribe(messenger, view);
      messenger.send(new Whistle());
      return view;
    };
    expect(await isReleased(make)).toBe(true);
    expect([subscription.closed, messenger.send(new Whistle())]).toEqual([true, false]);
  });

  test('a send between a collection and its finalizers skips the dead', async () => {
    const { messenger } = setUp();
    const listener = new WeakRef(new Decorated());
    const subscription = messenger.listen(listener.deref(), { weak: true, filter: () => armed });
    // Builds the routes without spending the `once` method.
    let armed = false;
    for (const each of [new Whistle(), new BallKicked()]) messenger.send(each);
    armed = true;
    await untilCollected(listener);
    const handled = [new Whistle(), new BallKicked()].map((each) => messenger.send(each));
    expect(handled).toEqual([false, false]);
    await collect();
    expect(subscription.closed).toBe(true);
  });

  test("so does a class's first send, and the subscription is open until the finalizers run", async () => {
    const { messenger } = setUp();
    const listener = new WeakRef(new View());
    const subscription = messenger.listen(listener.deref(), { weak: true });
    await untilCollected(listener);
    expect([messenger.send(new Whistle()), subscription.closed]).toEqual([false, false]);
  });

  test('inline arrows live as long as their owner', async () => {
    const { messenger } = setUp();
    const owner = new View();
    for (const filter of [undefined, () => true, () => false]) {
      messenger.on(Whistle, () => owner.seen++, { weak: true, owner, filter });
    }
    messenger.on(Whistle, Number, { weak: true, owner }).unsubscribe();
    await collect();
    messenger.send(new Whistle());
    expect([owner.seen, messenger.stopListening(owner)]).toEqual([2, true]);
  });

  test('stopping one class of a weak listen leaves the others, through a collection', async () => {
    const { messenger } = setUp();
    const view = new View();
    messenger.listen([BallKicked, Whistle], view, { weak: true });
    messenger.stopListening(BallKicked, view);
    await collect();
    expect([messenger.send(new Whistle()), view.seen]).toEqual([true, 1]);
  });

  test('a waiting task does not keep the owner, and is dropped', async () => {
    const { messenger, log } = setUp();
    const queue = new MessageQueue(messenger);
    const make = () => {
      const listener = { onMsgWhistle: () => log.push('ran') };
      messenger.listen(listener, { weak: true, scheduler: queue.schedule });
      messenger.send(new Whistle());
      return listener;
    };
    expect(await isReleased(make)).toBe(true);
    expect([queue.flush(), log]).toEqual([1, []]);
  });

  test('it leaves a long-lived signal, and its own signal does not keep it', async () => {
    const { messenger } = setUp();
    const { signal } = new AbortController();
    const listen = (view, signal) => {
      messenger.listen(view, { weak: true, signal });
      return view;
    };
    const withOwnSignal = () => {
      const [view, own] = [new View(), new AbortController().signal];
      own.addEventListener('abort', () => view);
      return listen(view, own);
    };
    expect(await isReleased(() => listen(new View(), signal))).toBe(true);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
    expect(await isReleased(withOwnSignal)).toBe(true);
  });
});

describe('temporary classes', () => {
  function useAndLeave(messenger) {
    const Temporary = class extends Whistle {};
    const subscription = messenger.on(Temporary, () => {});
    messenger.send(new Temporary());
    subscription.unsubscribe();
    return new WeakRef(Temporary);
  }

  const countAlive = (references) => references.filter((each) => each.deref()).length;

  test('no more than about 512 are kept, however many were sent', async () => {
    const { messenger, log, note } = setUp();
    messenger.on(Whistle, note('heard'));
    const references = Array.from({ length: 3000 }, () => useAndLeave(messenger));
    await collect();
    // The engine's own caches may hold a few.
    expect(countAlive(references)).toBeLessThan(550);
    expect(log).toHaveLength(3000);
  });

  test('they go with a disposed messenger', async () => {
    const { messenger } = setUp();
    const references = Array.from({ length: 400 }, () => useAndLeave(messenger));
    messenger.dispose();
    await collect();
    expect(countAlive(references)).toBeLessThan(40);
  });
});

describe('channel keys', () => {
  test('a messenger can be disposed between the collection of a channel and its finalizer', async () => {
    const { messenger } = setUp();
    const channel = new WeakRef(messenger.channel({}));
    await untilCollected(channel);
    expect(() => messenger.dispose()).not.toThrow();
  });

  test("an object key goes, even if the channel's handlers capture it", async () => {
    const { messenger } = setUp();
    const make = () => {
      const key = {};
      messenger.channel(key).on(Whistle, () => key);
      return key;
    };
    expect(await isReleased(make)).toBe(true);
    messenger.dispose();
  });

  test('a channel lives as long as its key, and does not keep it', async () => {
    const { messenger } = setUp();
    const key = {};
    for (const each of [key, 'name']) messenger.channel(each).on(Whistle, Number);
    let kept;
    const openChannel = () => {
      const other = {};
      kept = messenger.channel(other);
      return other;
    };
    expect(await isReleased(openChannel)).toBe(true);
    expect([key, 'name'].map((each) => messenger.channel(each).send(new Whistle()))).toEqual([
      true,
      true,
    ]);
    messenger.dispose();
    expect(() => kept.send(new Whistle())).toThrow('disposed');
  });

  test('a channel that is still referred to stays open after its key has gone', async () => {
    const { messenger, log, note } = setUp();
    const channel = messenger.channel({});
    channel.on(Whistle, note('heard'));
    await collect();
    expect([channel.send(new Whistle()), log]).toEqual([true, ['heard']]);
  });

  test('a disposed channel goes', async () => {
    const { messenger } = setUp();
    const make = () => {
      const channel = messenger.channel('name');
      channel.dispose();
      return channel;
    };
    expect(await isReleased(make)).toBe(true);
    messenger.dispose();
  });
});
