import 'reflect-metadata';
import { Global } from '@nestjs/common';
import { Messenger } from 'boo-messenger';
import { BallKicked, gate, tick, Whistle } from '../support/fixtures.js';
import { moduleOf, start } from '../support/nest.js';

/** Starts to close, and tells whether that is still going on several turns later. */
async function beginClosing(app) {
  let isClosed = false;
  const closed = app.close().then(() => (isClosed = true));
  for (let turn = 0; turn < 5; turn++) await tick();
  return { closed, isWaiting: !isClosed };
}

describe('app.close() waits for an async handler', () => {
  test.each([
    ['after send', (messenger) => messenger, 'send'],
    ['after sendAsync', (messenger) => messenger, 'sendAsync'],
    ['on a channel', (messenger) => messenger.channel('room'), 'send'],
  ])('%s', async (_, choose, method) => {
    const { app, messenger, logged } = await start({});
    const work = gate();
    choose(messenger).on(Whistle, () => work.promise);
    choose(messenger)[method](new Whistle());
    const { closed, isWaiting } = await beginClosing(app);
    work.open();
    await closed;
    expect([isWaiting, logged]).toEqual([true, []]);
  });

  test('that async middleware is holding back', async () => {
    const { app, messenger } = await start({});
    const log = [];
    messenger.use((_, next) => tick().then(next));
    messenger.on(Whistle, () => tick().then(() => log.push('saved')));
    messenger.send(new Whistle());
    void messenger.sendAsync(new Whistle());
    await app.close();
    expect(log).toEqual(['saved', 'saved']);
  });

  test('on a channel that is older than the application', async () => {
    const [messenger, work] = [new Messenger(), gate()];
    messenger.channel('room').on(Whistle, () => work.promise);
    const { app } = await start({}, { messenger });
    messenger.channel('room').send(new Whistle());
    const { closed, isWaiting } = await beginClosing(app);
    work.open();
    await closed;
    expect(isWaiting).toBe(true);
  });

  test('and for those that it sets off, before what they use is closed', async () => {
    const log = [];
    const database = moduleOf({
      providers: [{ provide: 'database', useValue: { onModuleDestroy: () => log.push('closed') } }],
    });
    Global()(database);
    const root = { provide: 'root', useValue: { onModuleDestroy: () => log.push('closed') } };
    const { app, messenger } = await start({ imports: [database], providers: [root] });
    messenger.on(Whistle, () => tick().then(() => messenger.send(new BallKicked())));
    messenger.on(BallKicked, () => tick().then(() => log.push('saved')));
    messenger.send(new Whistle());
    await app.close();
    expect(log).toEqual(['saved', 'closed', 'closed']);
  });

  test('that a shutdown hook sets off', async () => {
    const log = [];
    const useFactory = (messenger) => ({
      onApplicationShutdown: () => messenger.send(new Whistle()),
      onMsgWhistle: () => tick().then(() => log.push('saved')),
    });
    const { app } = await start({
      providers: [{ provide: 'last', inject: [Messenger], useFactory }],
    });
    await app.close();
    expect(log).toEqual(['saved']);
  });

  test('that fails, and logs its error', async () => {
    const { app, messenger, logged } = await start({});
    messenger.on(Whistle, () => tick().then(() => Promise.reject(new Error('No server'))));
    messenger.send(new Whistle());
    await app.close();
    expect(logged).toEqual([expect.stringContaining('failed on Whistle: No server')]);
  });

  test('up to shutdownTimeout, and then names it', async () => {
    class Mailer {
      onMsgWhistle() {
        return gate().promise;
      }
    }
    const { app, messenger, logged } = await start(
      { providers: [Mailer] },
      { shutdownTimeout: 20 },
    );
    messenger.send(new Whistle());
    await app.close();
    expect(logged).toEqual([
      expect.stringMatching(/^warn: Closing after 20 ms.* Mailer on Whistle/),
    ]);
  });

  test('of any number', async () => {
    const { app, messenger, logged } = await start({});
    let finished = 0;
    messenger.on(Whistle, () => tick().then(() => finished++));
    for (let i = 0; i < 10_000; i++) messenger.send(new Whistle());
    await app.close();
    expect([finished, logged]).toEqual([10_000, []]);
  });
});

test('watching handlers starts no lazy thenable twice', async () => {
  const { messenger } = await start({});
  const then = jest.fn();
  messenger.on(Whistle, () => ({ then }));
  messenger.send(new Whistle());
  await tick();
  expect(then).toHaveBeenCalledTimes(1);
});
