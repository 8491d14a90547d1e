// Which messenger an application has.
import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import { defineMessages, hermes, Messenger } from 'boo-messenger';
import { inspect } from 'boo-messenger/devtools';
import { MessengerModule } from 'boo-messenger/nest';
import { resetHermes } from 'boo-messenger/testing';
import { isReleased } from '../support/collector.js';
import {
  BallKicked,
  expectError,
  expectRefusal,
  rejectionOf,
  setUpWatched,
  throwing,
  tick,
  Whistle,
} from '../support/fixtures.js';
import { moduleOf, start, startRoot } from '../support/nest.js';

afterEach(resetHermes);

class Referee {
  whistles = 0;
  onMsgWhistle() {
    this.whistles++;
  }
}

describe('X.send()', () => {
  test('warns once under forRoot(), until the application closes', async () => {
    const warnings = [];
    hermes.configure({ onWarning: (warning) => warnings.push(warning) });
    const { app, messenger } = await start({ providers: [Referee] });
    for (const type of [Whistle, Whistle, BallKicked]) type.send();
    await app.close();
    messenger.on(BallKicked, () => {});
    BallKicked.send();
    expect(warnings).toHaveLength(1);
    expectError(warnings[0], 'WRONG_MESSENGER', 'Whistle', 'forRoot({ messenger: hermes })');
  });

  test('is heard under forRoot({ messenger: hermes }), by one application after another', async () => {
    for (let round = 0; round < 2; round++) {
      const { app, logged, messenger } = await start(
        { providers: [Referee] },
        { messenger: hermes },
      );
      Whistle.send();
      await app.close();
      Whistle.send();
      expect([messenger === hermes, app.get(Referee).whistles, logged]).toEqual([true, 1, []]);
      expect(inspect(hermes)).toEqual([]);
    }
  });
});

describe('the module without forRoot', () => {
  test('names the fix', async () => {
    const logged = [];
    const logger = { log() {}, error() {}, warn: (text) => logged.push(text) };
    const root = moduleOf({ imports: [MessengerModule], providers: [Referee] });
    const app = await NestFactory.createApplicationContext(root, { logger });
    await app.close();
    expect(logged).toEqual([expect.stringContaining('MessengerModule.forRoot(')]);
  });

  test('is no fault in a feature, when the root has called it', async () => {
    const feature = moduleOf({ imports: [MessengerModule], providers: [Referee] });
    const { logged, listening } = await start({ imports: [feature] });
    expect([logged, listening]).toEqual([[], ['Referee']]);
  });
});

describe('a messenger that is given', () => {
  const Failing = { provide: 'failing', useValue: { onMsgWhistle: throwing(new Error('No')) } };

  test('keeps its own onError', async () => {
    const { messenger, errors } = setUpWatched();
    const { logged } = await start({ providers: [Failing] }, { messenger });
    messenger.send(new Whistle());
    expect([errors.length, logged]).toEqual([1, []]);
  });

  test("reports to Nest's logger if it has none, but only until the application closes", async () => {
    const messenger = new Messenger();
    const { app, logged } = await start({ providers: [Failing] }, { messenger });
    messenger.send(new Whistle());
    await app.close();
    messenger.listen(Failing.useValue);
    expect(() => messenger.send(new Whistle())).toThrow('No');
    expect(logged).toEqual([expect.stringContaining('failed on Whistle: No')]);
  });

  test('is left as it was when the module refuses to start', async () => {
    const messenger = new Messenger();
    await rejectionOf(start({ providers: [Referee, Messenger] }, { messenger }));
    expect(inspect(messenger)).toEqual([]);
    messenger.listen(Failing.useValue);
    expect(() => messenger.send(new Whistle())).toThrow('No');
  });
});

describe('forRootAsync', () => {
  test('takes its options from other providers', async () => {
    const { messenger } = setUpWatched();
    const config = moduleOf({
      providers: [{ provide: 'BUS', useValue: messenger }],
      exports: ['BUS'],
    });
    const useFactory = (bus) => tick().then(() => ({ messenger: bus }));
    const { app } = await startRoot({
      imports: [MessengerModule.forRootAsync({ imports: [config], inject: ['BUS'], useFactory })],
      providers: [Referee],
    });
    messenger.send(new Whistle());
    expect(app.get(Referee).whistles).toBe(1);
  });

  test('refuses bad options, and what the factory returns', async () => {
    expectRefusal(() => MessengerModule.forRootAsync({}), 'BAD_OPTION', 'useFactory');
    expectRefusal(() => MessengerModule.forRoot(hermes), 'BAD_OPTION', 'Write { messenger }');
    expectRefusal(() => MessengerModule.forRoot({ messenger: {} }), 'BAD_OPTION', 'a Messenger');
    const imports = [MessengerModule.forRootAsync({ useFactory: () => ({ mesenger: hermes }) })];
    expectError(await rejectionOf(startRoot({ imports })), 'BAD_OPTION', 'mesenger');
  });
});

describe('an application has one messenger', () => {
  const featureWith = (options) =>
    moduleOf({
      imports: [MessengerModule.forRoot(options)],
      providers: [{ provide: 'inner', inject: [Messenger], useFactory: (each) => each }],
    });

  test('when two modules call forRoot alike', async () => {
    const { app, messenger } = await start({ imports: [featureWith()], providers: [Referee] });
    app.get('inner').send(new Whistle());
    expect([app.get('inner') === messenger, app.get(Referee).whistles]).toEqual([true, 1]);
  });

  test('or an error, when their options differ', async () => {
    const failure = await rejectionOf(start({ imports: [featureWith({ messenger: hermes })] }));
    expectError(failure, 'BAD_OPTION', 'imported twice', 'messenger');
  });

  test('or an error, when Messenger is listed as a provider', async () => {
    const failure = await rejectionOf(start({ imports: [moduleOf({ providers: [Messenger] })] }));
    expectError(failure, 'BAD_ARGUMENT', 'Feature', 'take Messenger out of the providers');
  });

  test('or a warning, when a module provides another on purpose', async () => {
    const own = moduleOf({ providers: [{ provide: Messenger, useValue: new Messenger() }] });
    const { logged } = await start({ imports: [own] });
    expect(logged).toEqual([expect.stringContaining('provides a Messenger of its own')]);
  });
});

test('a closed application is let go by a messenger that outlives it', async () => {
  const metadata = {
    imports: [MessengerModule.forRoot({ messenger: hermes })],
    providers: [Referee],
  };
  let app = await NestFactory.createApplicationContext(moduleOf(metadata), { logger: false });
  hermes.channel('kept');
  await app.close();
  const isGone = await isReleased(() => {
    const referee = app.get(Referee);
    app = undefined;
    return referee;
  });
  expect(isGone).toBe(true);
});

test('the messages option checks the providers, and leaves hermes with the application', async () => {
  class Linesman {
    onMsgWistle() {}
  }
  const messages = defineMessages({ BallKicked, Whistle });
  const { app, logged } = await start(
    { providers: [Referee, Linesman] },
    { messenger: hermes, messages },
  );
  expect(logged).toEqual([expect.stringMatching(/^warn: Linesman.onMsgWistle .* onMsgWhistle/)]);
  await app.close();
  const onWarning = jest.fn();
  hermes.configure({ onWarning });
  hermes.listen({ onMsgGoal() {} });
  expect(onWarning).not.toHaveBeenCalled();
});
