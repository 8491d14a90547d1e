import 'reflect-metadata';
import { Controller, Global, Injectable, Module, Scope } from '@nestjs/common';
import { LazyModuleLoader } from '@nestjs/core';
import { handles, Messenger } from 'boo-messenger';
import { MessengerModule } from 'boo-messenger/nest';
import {
  BallKicked,
  expectError,
  expectRefusal,
  rejectionOf,
  tick,
  Whistle,
} from '../support/fixtures.js';
import { start } from '../support/nest.js';

test('every provider and controller that is a listener listens, once', async () => {
  const heard = [];
  const listenerClass = (name) =>
    class {
      onMsgWhistle() {
        heard.push(name);
      }
    };
  const [Service, Routes, Transient] = ['service', 'controller', 'transient'].map(listenerClass);
  Controller()(Routes);
  Injectable({ scope: Scope.TRANSIENT })(Transient);
  const { messenger } = await start({
    controllers: [Routes],
    providers: [
      Service,
      Transient,
      { provide: 'alias', useExisting: Service },
      { provide: 'nothing', useValue: null },
      { provide: 'text', useValue: 'onMsg' },
      {
        provide: 'made',
        inject: [Transient],
        useFactory: async () => new (listenerClass('factory'))(),
      },
    ],
  });
  messenger.send(new Whistle());
  expect(heard.sort()).toEqual(['controller', 'factory', 'service', 'transient']);
});

test('what is sent in any hook is delivered, from start-up to shutdown', async () => {
  const heard = [];
  const hooks = [
    'onModuleInit',
    'onModuleDestroy',
    'beforeApplicationShutdown',
    'onApplicationShutdown',
  ];
  @Injectable()
  class Sender {
    constructor(readonly messenger: Messenger) {}
  }
  for (const hook of hooks) {
    Sender.prototype[hook] = function () {
      this.messenger.send(new BallKicked(hook));
    };
  }
  @Global()
  @Module({ providers: [Sender] })
  class Early {}
  class Referee {
    @handles() kicked({ player }: BallKicked) {
      heard.push(player);
    }
  }
  const { app } = await start({ imports: [Early], providers: [Referee] });
  await app.close();
  expect(heard).toEqual(hooks);
});

test("errors go to Nest's logger, unless onError is given", async () => {
  class Mailer {
    async onMsgWhistle() {
      throw new Error('No server');
    }
  }
  const errors = [];
  const plain = await start({ providers: [Mailer] });
  const own = await start(
    { providers: [Mailer] },
    { onError: (error) => errors.push(error.message) },
  );
  for (const { messenger } of [plain, own]) messenger.send(new Whistle());
  await tick();
  // Nest has one logger in a process, which is the newest application's.
  expect([own.logged, errors]).toEqual([
    ['error: Mailer failed on Whistle: No server'],
    ['No server'],
  ]);
  expectRefusal(() => MessengerModule.forRoot({ onEror() {} }), 'BAD_OPTION', 'onEror');
});

test('a request-scoped listener is refused by the shared messenger, but not by a channel', async () => {
  @Injectable({ scope: Scope.REQUEST })
  class Greedy {
    constructor(messenger: Messenger) {
      messenger.listen(this);
    }
    onMsgWhistle() {}
  }
  @Injectable({ scope: Scope.REQUEST })
  class Modest {
    onMsgWhistle() {}
  }
  const { app, logged, messenger } = await start({ providers: [Greedy, Modest] });
  expect(logged).toEqual(
    ['Greedy', 'Modest'].map((name) => expect.stringContaining(`warn: ${name} is request-scoped`)),
  );
  expect((await rejectionOf(app.resolve(Greedy))).message).toContain('messenger.channel(request)');
  const channel = messenger.channel({});
  channel.listen(await app.resolve(Modest));
  expect([messenger, channel].map((each) => each.send(new Whistle()))).toEqual([false, true]);
});

describe('a request-scoped listener is refused', () => {
  class Greedy {
    onMsgWhistle() {}
  }
  const listening = (messenger) => {
    const listener = new Greedy();
    messenger.listen(listener);
    return listener;
  };
  const scoped = (useFactory) => ({
    provide: 'made',
    scope: Scope.REQUEST,
    inject: [Messenger],
    useFactory,
  });

  test.each([
    ['a factory', listening],
    ['an async factory', (messenger) => tick().then(() => listening(messenger))],
  ])('when %s makes it listen', async (_, useFactory) => {
    const { app, messenger } = await start({ providers: [scoped(useFactory)] });
    expectError(await rejectionOf(app.resolve('made')), 'BAD_ARGUMENT', 'channel(request)');
    expect(messenger.send(new Whistle())).toBe(false);
  });

  test('when it listens after a factory has made it', async () => {
    const { app, messenger } = await start({ providers: [scoped(() => new Greedy())] });
    const made = await app.resolve('made');
    expectRefusal(() => messenger.listen(made), 'BAD_ARGUMENT', 'channel(request)');
  });

  test('when its module is loaded later', async () => {
    @Injectable({ scope: Scope.REQUEST })
    class Late extends Greedy {
      constructor(messenger: Messenger) {
        super();
        messenger.listen(this);
      }
    }
    @Module({ providers: [Late] })
    class Lazy {}
    const { app, messenger } = await start({});
    const lazy = await app.get(LazyModuleLoader).load(() => Lazy);
    expectError(await rejectionOf(lazy.resolve(Late)), 'BAD_ARGUMENT', 'channel(request)');
    expect(messenger.send(new Whistle())).toBe(false);
  });

  test('but not a shared one that a request-scoped factory hands on', async () => {
    const chooser = {
      provide: 'chosen',
      scope: Scope.REQUEST,
      inject: [Greedy],
      useFactory: (each) => each,
    };
    const { app, messenger } = await start({ providers: [Greedy, chooser] });
    messenger.listen(await app.resolve('chosen'));
    expect(messenger.send(new Whistle())).toBe(true);
  });
});

test('the log names who listens, and exclude leaves out classes and tokens', async () => {
  const heard = [];
  class Referee {
    onMsgWhistle() {
      heard.push('referee');
    }
  }
  class Chat {
    onMsg() {
      heard.push('chat');
    }
  }
  const providers = [
    Referee,
    Chat,
    { provide: 'alias', useExisting: Chat },
    { provide: 'SOCKET', useValue: { onMsg: () => heard.push('socket') } },
  ];
  expect((await start({ providers })).listening).toEqual(['Referee, Chat, SOCKET']);
  const { messenger, listening } = await start({ providers }, { exclude: [Chat, 'SOCKET'] });
  messenger.send(new Whistle());
  expect([heard, listening]).toEqual([['referee'], ['Referee']]);
});
