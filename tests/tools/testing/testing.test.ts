import { God, hermes, waitFor } from 'boo-messenger';
import { recordHermes, resetHermes, TestMessenger } from 'boo-messenger/testing';
import {
  BallKicked,
  BallMessage,
  expectError,
  expectRefusal,
  GetScore,
  rejectionOf,
  throwing,
  Whistle,
} from '../../support/fixtures.js';

describe('TestMessenger', () => {
  test('records every way of sending, dropped messages too', async () => {
    const messenger = new TestMessenger();
    const all = [new BallKicked(), new Whistle(), new GetScore(), new BallKicked('Bo')];
    messenger.retain(all[0]);
    await messenger.sendAsync(all[1]);
    messenger.requestAll(all[2]);
    messenger.use(() => {});
    messenger.send(all[3]);
    messenger.sent().length = 0;
    expect(messenger.sent()).toEqual(all);
    expect(messenger.sent(BallMessage)).toEqual([all[0], all[3]]);
    expect(messenger.sent([Whistle, GetScore])).toEqual([all[1], all[2]]);
    expectRefusal(() => messenger.sent(undefined), 'NOT_A_MESSAGE_CLASS');
  });

  test("holds deliveries for any scheduler, its channels' too, until flush", async () => {
    const messenger = new TestMessenger();
    const channel = messenger.channel('ui');
    const log = [];
    const scheduler = throwing(new Error('There is no UI here.'));
    const passOn = () => {
      log.push('whistle');
      channel.send(new BallKicked());
    };
    messenger.on(Whistle, passOn, { scheduler });
    channel.on(BallKicked, () => log.push('kick'), { scheduler });
    const sending = messenger.sendAsync(new Whistle());
    expect(log).toEqual([]);
    expect([messenger.flush(), await sending, [...log]]).toEqual([1, true, ['whistle']]);
    expect([messenger.flush(), log]).toEqual([1, ['whistle', 'kick']]);
    expect([messenger.sent(), channel.sent()]).toEqual([[new Whistle()], [new BallKicked()]]);
  });
});

test('resetHermes empties the shared messenger, which goes on working', async () => {
  class Singleton {
    subscription = hermes.listen(this);
    onMsgWhistle() {}
  }
  const before = God.inst.get(Singleton);
  const channel = hermes.channel('a');
  const waiting = rejectionOf(waitFor(hermes, BallKicked));
  hermes.retain(new Whistle());
  hermes.use(throwing(new Error('left over')));
  resetHermes();
  expect([hermes.send(new Whistle()), hermes.latest(Whistle)]).toEqual([false, undefined]);
  expectError(await waiting, 'DISPOSED');
  expect(hermes.channel('a')).not.toBe(channel);
  expect(God.inst.get(Singleton)).not.toBe(before);
  expect(hermes.send(new Whistle())).toBe(true);
  resetHermes();
});

describe('recordHermes', () => {
  afterEach(resetHermes);

  test('records what older middleware drops too, and holds scheduled deliveries', () => {
    const log = [];
    hermes.use(BallKicked, () => {});
    hermes.on(Whistle, () => log.push('heard'), { scheduler: setTimeout });
    const { sent, flush } = recordHermes();
    const messages = [BallKicked.send(), Whistle.send()];
    expect([sent(), recordHermes().sent(Whistle), log]).toEqual([messages, [messages[1]], []]);
    expect([flush(), log]).toEqual([1, ['heard']]);
  });

  test('resetHermes ends it, and settles a send that was held', async () => {
    const log = [];
    const record = recordHermes();
    hermes.on(Whistle, () => log.push('held'), { scheduler: setTimeout });
    const sending = hermes.sendAsync(new Whistle());
    resetHermes();
    await sending;
    hermes.on(Whistle, () => log.push('at once'), { scheduler: (task) => task() });
    Whistle.send();
    expect([log, record.sent().length, recordHermes().sent()]).toEqual([['at once'], 1, []]);
  });
});
