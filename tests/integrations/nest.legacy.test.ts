import 'reflect-metadata';
import { Controller, Global, Injectable, Module, Scope } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { handles, Messenger } from 'boo-messenger';
import { MessengerModule } from 'boo-messenger/nest';
import { BallKicked, expectRefusal, rejectionOf, tick, Whistle } from '../support/fixtures.js';

async function start(metadata, options?) {
  const logged = [];
  const logger = {
    log() {},
    warn: (text) => logged.push(`warn: ${text}`),
    error: (text) => logged.push(`error: ${text}`),
  };
  @Module({ ...metadata, imports: [...(metadata.imports ?? []), MessengerModule.forRoot(options)] })
  class App {}
  const app = await NestFactory.createApplicationContext(App, { logger, abortOnError: false });
  return { app, logged, messenger: app.get(Messenger) };
}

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
