import { handles, Message, MessageQueue, STOP, UnhandledMessage } from 'boo-messenger';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  PenaltyKicked,
  setUp,
  throwing,
  thrownBy,
  Whistle,
} from '../../support/fixtures.js';

const ways = {
  on: (messenger, handler, options) => messenger.on(BallKicked, handler, options),
  listen: (messenger, handler, options) => messenger.listen({ onMsgBallKicked: handler }, options),
  'listen to a class': (messenger, handler, options) =>
    messenger.listen(BallKicked, { onMsg: handler }, options),
  '@handles': (messenger, handler, options) => {
    class Listener {
      @handles(BallKicked, options) hear = handler;
    }
    return messenger.listen(new Listener());
  },
};

function arrange(way) {
  const { messenger, log, note } = setUp();
  return {
    messenger,
    log,
    note,
    queue: new MessageQueue(messenger),
    subscribe: (options) => ways[way](messenger, ({ player }) => log.push(player), options),
    kick: (...players) => players.map((player) => messenger.send(new BallKicked(player))),
  };
}

describe.each(Object.keys(ways))('through %s', (way) => {
  test('filter', () => {
    const { subscribe, kick, log } = arrange(way);
    subscribe({ filter: ({ player }) => player === 'Bo' });
    expect([kick('Ada', 'Bo'), log]).toEqual([[false, true], ['Bo']]);
  });

  test('exact', () => {
    const { messenger, subscribe, kick, log } = arrange(way);
    subscribe({ exact: true });
    messenger.send(new PenaltyKicked('Bo'));
    kick('Ada');
    expect(log).toEqual(['Ada']);
  });

  test('priority, which later changes to the options do not touch', () => {
    const { messenger, subscribe, kick, log, note } = arrange(way);
    const options = { priority: 1 };
    messenger.on(BallKicked, note('older'));
    subscribe(options);
    options.priority = -1;
    kick('Ada');
    expect(log).toEqual(['Ada', 'older']);
  });

  test('scheduler, with the filter applied at the send', () => {
    const { subscribe, kick, log, queue } = arrange(way);
    subscribe({ scheduler: queue.schedule, filter: ({ player }) => player !== 'Cy' });
    expect([kick('Ada', 'Cy', 'Bo'), [...log], queue.flush()]).toEqual([
      [true, false, true],
      [],
      2,
    ]);
    expect(log).toEqual(['Ada', 'Bo']);
  });

  test.each(['pause', 'unsubscribe'])('a scheduled task is dropped after %s', (action) => {
    const { subscribe, kick, log, queue } = arrange(way);
    const subscription = subscribe({ scheduler: queue.schedule });
    kick('Ada');
    subscription[action]();
    expect([queue.flush(), log]).toEqual([1, []]);
  });

  test('replay, with a filter and a scheduler', () => {
    const { messenger, subscribe, log, queue } = arrange(way);
    for (const message of [new PenaltyKicked('Bo'), new Whistle(), new BallKicked('Ada')]) {
      messenger.retain(message);
    }
    subscribe({});
    subscribe({ replay: true });
    subscribe({ replay: true, scheduler: queue.schedule, filter: ({ player }) => player === 'Bo' });
    expect(log).toEqual(['Bo', 'Ada']);
    queue.flush();
    expect(log).toEqual(['Bo', 'Ada', 'Bo']);
  });
});

describe.each(['on', '@handles'])('once through %s', (way) => {
  test('a filtered-out message does not count', () => {
    const { subscribe, kick, log } = arrange(way);
    subscribe({ once: true, filter: ({ player }) => player !== 'Ada' });
    expect([kick('Ada', 'Bo', 'Cy'), log]).toEqual([[false, true, false], ['Bo']]);
  });

  test('it ends just before the handler runs, so the handler may re-send', () => {
    const { messenger, kick, log } = arrange(way);
    ways[way](messenger, () => log.push(...kick('again')), { once: true });
    kick('Ada');
    expect(log).toEqual([false]);
  });

  test('with a scheduler, the first task that is not dropped counts', () => {
    const { subscribe, kick, log, queue } = arrange(way);
    const subscription = subscribe({ once: true, scheduler: queue.schedule });
    kick('Ada');
    subscription.pause();
    queue.flush();
    subscription.resume();
    kick('Bo', 'Cy');
    queue.flush();
    expect(log).toEqual(['Bo']);
  });

  test('with replay, the oldest retained message counts', () => {
    const { messenger, subscribe, kick, log } = arrange(way);
    messenger.retain(new PenaltyKicked('Bo'));
    messenger.retain(new BallKicked('Ada'));
    subscribe({ once: true, replay: true });
    expect([kick('Cy'), log]).toEqual([[false], ['Bo']]);
  });
});

test('a filter that ends its own subscription keeps the handler from running', () => {
  const { subscribe, kick, log } = arrange('on');
  const subscription = subscribe({ filter: () => !subscription.unsubscribe() });
  expect([kick('Ada'), log]).toEqual([[false], []]);
});

test('a scheduler is called as a plain function, and cannot STOP', () => {
  const { messenger, log, note } = setUp();
  function scheduler(task) {
    log.push(this);
    return task();
  }
  messenger.on(Whistle, note('scheduled', STOP), { scheduler });
  messenger.on(Whistle, note('next'));
  messenger.send(new Whistle());
  expect(log).toEqual([undefined, 'scheduled', 'next']);
});

describe('UnhandledMessage', () => {
  function watched() {
    const context = setUp();
    context.messenger.on(UnhandledMessage, ({ message }) => context.log.push(message));
    return context;
  }

  test('a message is unhandled once its handler is removed, and send still says false', () => {
    const { messenger, log } = watched();
    const subscription = messenger.on(Whistle, () => {});
    const [first, second] = [new BallKicked(), new Whistle()];
    messenger.send(new Whistle());
    subscription.unsubscribe();
    expect([messenger.send(first), messenger.send(second)]).toEqual([false, false]);
    expect(log).toEqual([first, second]);
  });

  test('paused and filtered-out handlers did not take it; scheduled ones did', () => {
    const { messenger, log } = watched();
    messenger.on(BallKicked, () => {}).pause();
    messenger.on(BallMessage, () => {}, { filter: () => false });
    messenger.on(Whistle, () => {}, { scheduler() {} });
    for (const Type of [BallKicked, Whistle]) messenger.send(new Type());
    expect(log).toEqual([new BallKicked()]);
  });

  test('it goes only to subscriptions and methods that name it', () => {
    const { messenger, log, note } = setUp();
    const filter = (message) => message instanceof UnhandledMessage;
    messenger.on(Message, note('catch-all'), { filter });
    messenger.listen({ onMsg: note('onMsg') }, { filter });
    messenger.listen({ onMsgUnhandled: note('by name') });
    messenger.listen(UnhandledMessage, { onMsg: note('by class') });
    messenger.listen(Message, { onMsgUnhandled: note('by name, under Message') });
    messenger.send(new BallInGoal());
    expect(log).toEqual(['by name', 'by class', 'by name, under Message']);
  });

  test('one that nobody takes is not reported in turn, and none is made if nobody listens', () => {
    const { messenger, log } = setUp();
    messenger.use((message, next) => {
      log.push(message.constructor);
      return next();
    });
    messenger.send(new Whistle());
    messenger.on(UnhandledMessage, () => {}).pause();
    messenger.send(new Whistle());
    expect(log).toEqual([Whistle, Whistle, UnhandledMessage]);
  });

  test("its handler's error reaches the sender", () => {
    const { messenger } = setUp();
    messenger.on(UnhandledMessage, throwing('strict'));
    expect(thrownBy(() => messenger.send(new Whistle()))).toBe('strict');
  });

  test('a filter that disposes the messenger leaves nothing to report to', () => {
    const { messenger, log } = watched();
    messenger.on(Whistle, () => {}, { filter: () => messenger.dispose() });
    expect([messenger.send(new Whistle()), log]).toEqual([false, []]);
  });
});

describe('retain', () => {
  test('keeps the newest of each class before sending it; latest and forget include subclasses', () => {
    const { messenger, log } = setUp();
    const [old, goal, kick] = [new BallKicked('Ada'), new BallInGoal(), new BallKicked('Bo')];
    messenger.on(BallKicked, (message) => log.push(messenger.latest(BallKicked) === message));
    expect([old, goal, kick].map((each) => messenger.retain(each))).toEqual([true, false, true]);
    messenger.retain(new Whistle());
    expect(log).toEqual([true, true]);
    expect(messenger.latest(BallMessage)).toBe(kick);
    expect([messenger.forget(BallKicked), messenger.forget(BallKicked)]).toEqual([true, false]);
    expect(messenger.latest(BallMessage)).toBe(goal);
    messenger.forget(BallMessage);
    expect([messenger.latest(BallMessage), messenger.latest(Message)]).toEqual([
      undefined,
      new Whistle(),
    ]);
  });

  test('a child is replayed once to its base', () => {
    const { messenger, log, note } = setUp();
    messenger.retain(new BallKicked());
    messenger.on(BallKicked, note('others get nothing'));
    messenger.on(BallMessage, note('on'), { replay: true });
    messenger.listen([BallMessage, BallKicked], { onMsg: note('listen') }, { replay: true });
    expect(log).toEqual(['on', 'listen']);
  });

  test('replay passes over what was replaced meanwhile, and reports nothing as unhandled', () => {
    const { messenger, log, note } = setUp();
    for (const message of [new Whistle(), new BallInGoal(), new BallKicked('stale')]) {
      messenger.retain(message);
    }
    messenger.on(UnhandledMessage, note('unhandled'));
    const handler = ({ player }) =>
      player ? log.push(player) : messenger.retain(new BallKicked('new'));
    messenger.on(Message, handler, { replay: true, filter: (each) => each instanceof BallMessage });
    expect(log).toEqual(['new']);
  });

  test('if a replayed handler throws, the caller gets the error and no subscription remains', () => {
    const { messenger } = setUp();
    messenger.retain(new Whistle());
    const listen = () =>
      messenger.listen([BallKicked, Whistle], { onMsg: throwing('bad') }, { replay: true });
    expect([thrownBy(listen), messenger.send(new Whistle())]).toEqual(['bad', false]);
  });
});

test("a replay is of the subscribed families alone, and in a listener's order of priority", () => {
  const { messenger, log, note } = setUp();
  messenger.on([Whistle, BallKicked], note('nothing yet'), { replay: true }).unsubscribe();
  for (const Type of [BallInGoal, Whistle]) messenger.retain(new Type());
  class Listener {
    @handles(Whistle) low = note('low');
    @handles(Whistle, { priority: 1 }) high = note('high');
  }
  messenger.listen([Whistle, BallKicked], new Listener(), { replay: true });
  expect(log).toEqual(['high', 'low']);
});

test('a replay passes over a message that an earlier handler has forgotten', () => {
  const { messenger, log } = setUp();
  for (const Type of [Whistle, BallKicked]) messenger.retain(new Type());
  const handler = (message) => {
    log.push(message);
    messenger.forget(BallKicked);
  };
  messenger.on([Whistle, BallKicked], handler, { replay: true });
  expect(log).toEqual([new Whistle()]);
});
