// Who counts as having handled a stored message, and messengers that have several links.
import { setTimeout as sleep } from 'node:timers/promises';
import { handles, Message, stream, UnhandledMessage } from 'boo-messenger';
import { bridge } from 'boo-messenger/bridge';
import { trace } from 'boo-messenger/devtools';
import { deliveryOf } from 'boo-messenger/jetstream';
import { natsTransport } from 'boo-messenger/nats';
import { BallKicked, BallMessage, throwing, Whistle } from '../../support/fixtures.js';
import { attemptsOf, codesOf, types, upTo, useLinks, warningsOf } from '../../support/jetstream.js';
import { until } from '../../support/wire.js';

const { js, sender, reader, secondLink, store, storedCount, drained, letters } = useLinks();

describe('unhandled', () => {
  class Logger {
    @handles(Message) log() {}
  }

  // Each of these messengers has a logger on Message too.
  const bystanders = [
    ['a logger', () => {}],
    ['a listener for Message', (messenger) => messenger.listen(new Logger())],
    ['a paused handler', (messenger) => messenger.on(BallKicked, () => {}).pause()],
    ['a filter', (messenger) => messenger.on(BallKicked, () => {}, { filter: () => false })],
    ['a stream', (messenger) => stream(messenger, BallKicked)],
    ['a guard', (messenger) => messenger.on(UnhandledMessage, throwing(new Error('Unheard')))],
    [
      'a bridge',
      (messenger) => bridge(messenger, natsTransport(js.connection), { types, incoming: [] }),
    ],
  ];

  test.each(bystanders)("beside %s, 'fail' keeps the message", async (_, add) => {
    await store('Ada');
    const made = reader({ unhandled: 'fail', maxAttempts: 2 });
    add(made.messenger);
    await made.link.ready;
    await drained();
    expect([codesOf(made), await letters()]).toMatchObject([
      ['NOT_HANDLED', 'NOT_HANDLED', 'DEAD_LETTER'],
      [{ attempts: 2, error: { message: expect.stringContaining('Ball.BallKicked') } }],
    ]);
  });

  test('by default it is acknowledged, with one warning for each class', async () => {
    await store('Ada', 'Bo', new Whistle(), new Whistle());
    const made = reader();
    await made.link.ready;
    await drained();
    expect([warningsOf(made), codesOf(made), await letters()]).toEqual([
      ['NOT_HANDLED', 'NOT_HANDLED'],
      [],
      [],
    ]);
  });

  test.each([
    ['a handler of its family', (messenger) => messenger.on(BallMessage, async () => {})],
    [
      'a scheduled one',
      (messenger) => messenger.on(BallKicked, () => {}, { scheduler: setTimeout }),
    ],
    ['one for once', (messenger) => messenger.on(BallKicked, () => {}, { once: true })],
    ['a method', (messenger) => messenger.listen(Message, { onMsgBallKicked() {} })],
    ['middleware that drops it', (messenger) => messenger.use(BallKicked, () => {})],
    ['a traced one', (messenger) => trace(messenger) && messenger.on(BallKicked, () => {})],
  ])('%s takes it', async (_, add) => {
    await store('Ada');
    const made = reader({ unhandled: 'fail' });
    add(made.messenger);
    await made.link.ready;
    await drained();
    expect([codesOf(made), warningsOf(made)]).toEqual([[], []]);
  });
});

describe('a messenger that consumes what it stores', () => {
  async function both(options?) {
    const made = reader(options);
    made.messenger.configure({ onError() {} });
    await Promise.all([made.link.ready, secondLink(made).ready]);
    return made;
  }

  const ways = [
    ['send', (messenger) => messenger.send(new BallKicked())],
    ['sendAsync', (messenger) => messenger.sendAsync(new BallKicked())],
    ['a serial send', (messenger) => messenger.sendAsync(new BallKicked(), { serial: true })],
  ];
  const handlers = [
    ['handler', (work) => [work]],
    ['async handler', (work) => [(message) => sleep(50).then(() => work(message))]],
    ['scheduled handler', (work) => [work, { scheduler: (task) => setTimeout(task, 50) }]],
  ];

  describe.each(ways)('by %s', (_, send) => {
    test.each(handlers)('has it again only if its %s failed', async (_, wrap) => {
      const made = await both();
      const runs = [];
      made.messenger.on(BallKicked, () => sleep(5));
      const work = (message) => {
        if (runs.push(deliveryOf(message)?.attempt) === 1) throw new Error('Missed');
      };
      made.messenger.on(BallKicked, ...wrap(work));
      for (const stored of [1, 2]) {
        await send(made.messenger);
        await until(async () => (await storedCount()) >= stored);
        await drained();
      }
      expect([runs, await storedCount()]).toEqual([[undefined, 1, undefined], 2]);
    });
  });

  test('goes through its attempts, and a dead letter can be retried, under a trace too', async () => {
    const made = await both({ maxAttempts: 2 });
    const record = trace(made.messenger);
    const failing = made.messenger.on(BallKicked, throwing(new Error('Missed')));
    await made.messenger.sendAsync(new BallKicked());
    await drained();
    record.unsubscribe();
    failing.unsubscribe();
    made.messenger.on(BallKicked, () => {});
    await (await letters())[0].retry();
    await drained();
    await made.messenger.sendAsync(new BallKicked());
    await drained();
    expect([attemptsOf(made), record.entries.length]).toEqual([[undefined, 1, 2, 1, undefined], 3]);
  });

  test("does not store another's message again", async () => {
    const members = [await both(), await both()];
    await store(...upTo(10));
    await drained();
    expect([members.flatMap(({ heard }) => heard).length, await storedCount()]).toEqual([10, 10]);
  });

  test('still passes a message on to another stream', async () => {
    const made = reader();
    await secondLink(made, { stream: 'archive' }).ready;
    await made.link.ready;
    await store('Ada');
    await drained();
    expect(await storedCount('archive')).toBe(1);
  });
});

describe('a class that comes in by two links', () => {
  const live = ({ messenger }, more?) =>
    bridge(messenger, natsTransport(js.connection), { types, ...more });

  test('is warned of at bridge, whichever is first', () => {
    const first = reader();
    live(first, { incoming: BallKicked });
    const second = sender();
    live(second);
    expect(warningsOf(second)).toEqual([]);
    secondLink(second, { consumer: 'readers' }, { outgoing: [] });
    expect([warningsOf(first), warningsOf(second)]).toEqual([['HANDLED_TWICE'], ['HANDLED_TWICE']]);
  });

  test('is warned of for a second consumer, but not for a second member of one', () => {
    const made = reader();
    secondLink(made, { consumer: 'readers' }, { outgoing: [] });
    expect(warningsOf(made)).toEqual([]);
    secondLink(made, { consumer: 'others' }, { outgoing: [] });
    expect(warningsOf(made)).toEqual(['HANDLED_TWICE']);
  });

  test('is not where the families differ', () => {
    const made = reader({}, { incoming: BallMessage });
    live(made, { incoming: Whistle });
    expect(warningsOf(made)).toEqual([]);
  });
});
