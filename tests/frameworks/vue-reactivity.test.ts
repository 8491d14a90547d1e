/**
 * @jest-environment jsdom
 * @jest-environment-options {"customExportConditions": ["node"]}
 */
// How the functions get along with Vue's effects, its KeepAlive and a whole app.
import { handles, hermes, Messenger } from 'boo-messenger';
import { inspect } from 'boo-messenger/devtools';
import { jit } from 'boo-messenger/jit';
import { resetHermes } from 'boo-messenger/testing';
import {
  messengerPlugin,
  provideMessenger,
  useLatest,
  useListener,
  useMessage,
  useMessenger,
} from 'boo-messenger/vue';
import { h, KeepAlive, nextTick, reactive, ref, watchEffect, watchSyncEffect } from 'vue';
import {
  BallKicked,
  expectError,
  expectRefusal,
  setUpWatched,
  throwing,
  tick,
  Whistle,
} from '../support/fixtures.js';
import { inScope, mount } from '../support/vue.js';

afterEach(resetHermes);

describe('an effect that sends does not depend on what is read by', () => {
  class Decorated {
    constructor(readonly read) {}
    // eslint-disable-next-line no-unused-private-class-members -- the decorator uses it
    @handles(Whistle) #hear() {
      this.read();
    }
  }

  describe.each([
    ['a handler', (read, messenger) => useMessage(Whistle, read, { messenger })],
    [
      'an async handler',
      (read, messenger) => useMessage(Whistle, async () => read(), { messenger }),
    ],
    ['a filter', (read, messenger) => useMessage(Whistle, () => {}, { filter: read, messenger })],
    ['a method', (read, messenger) => useListener({ onMsgWhistle: read }, { messenger })],
    [
      "a reactive listener's method",
      (read, messenger) => useListener(reactive({ onMsgWhistle: read }), { messenger }),
    ],
    ['a private method', (read, messenger) => useListener(new Decorated(read), { messenger })],
    [
      "a listener's filter",
      (read, messenger) => useListener({ onMsgWhistle() {} }, { filter: read, messenger }),
    ],
    [
      'a scheduler',
      (read, messenger) => useMessage(Whistle, () => {}, { scheduler: read, messenger }),
    ],
  ])('%s', (_, subscribe) => {
    test.each([
      ['plain', () => {}],
      ['with jit', jit],
    ])('%s', (_, prepare) => {
      const [messenger, state, own] = [new Messenger(), ref(1), ref(0)];
      prepare(messenger);
      const read = jest.fn(() => state.value > 0);
      inScope(() => {
        subscribe(read, messenger);
        watchSyncEffect(() => {
          messenger.send(new Whistle());
          // Read after the send, to show that the effect tracks again.
          return own.value;
        });
      });
      for (let i = 1; i < 300; i++) own.value++;
      state.value++;
      expect(read).toHaveBeenCalledTimes(300);
    });
  });
});

test('an effect still tracks after a handler has thrown', () => {
  const { messenger, errors } = setUpWatched();
  const own = ref(0);
  inScope(() => {
    useMessage(Whistle, throwing('failed'), { messenger });
    watchSyncEffect(() => [messenger.send(new Whistle()), own.value]);
  });
  own.value++;
  expect(errors.map(({ error }) => error)).toEqual(['failed', 'failed']);
});

test('what a handler changes updates the view, though an effect sent the message', async () => {
  const { element } = mount(() => {
    const count = ref(0);
    useMessage(Whistle, () => count.value++);
    watchEffect(() => Whistle.send(), { flush: 'post' });
    return () => h('p', count.value);
  });
  await tick();
  expect(element.textContent).toBe('1');
});

test('a component under KeepAlive goes on hearing', async () => {
  const [isShown, heard] = [ref(true), jest.fn()];
  const child = {
    setup() {
      useMessage(Whistle, heard);
      return () => null;
    },
  };
  const { app } = mount(() => () => h(KeepAlive, () => (isShown.value ? h(child) : null)));
  isShown.value = false;
  await nextTick();
  Whistle.send();
  app.unmount();
  Whistle.send();
  expect(heard).toHaveBeenCalledTimes(1);
});

test('two useLatest of one class agree, after a send and after a forget', () => {
  const start = () => inScope(() => useLatest(BallKicked)).result;
  const players = (...all) => all.map((each) => each.value?.player);
  const first = start();
  BallKicked.send('Ada');
  expect(players(first, start())).toEqual(['Ada', 'Ada']);
  hermes.retain(new BallKicked('Bo'));
  hermes.forget(BallKicked);
  expect(players(first, start())).toEqual([undefined, undefined]);
});

test('once stays spent when a ref of the options changes to an equal value', () => {
  const [heard, unrelated] = [jest.fn(), ref(0)];
  inScope(() => useMessage(Whistle, heard, () => ({ once: true, priority: unrelated.value * 0 })));
  Whistle.send();
  unrelated.value++;
  Whistle.send();
  expect(heard).toHaveBeenCalledTimes(1);
});

describe('messengerPlugin', () => {
  test('gives its messenger to components, and to what runs with the context of the app', () => {
    const [messenger, seen] = [new Messenger(), []];
    const { app } = mount(() => {
      seen.push(useMessenger());
      return () => null;
    }, messengerPlugin(messenger));
    seen.push(app.runWithContext(useMessenger));
    expect(seen.map((each) => each === messenger)).toEqual([true, true]);
  });

  test('refuses what is no messenger', () => {
    expectRefusal(() => messengerPlugin({}), 'BAD_ARGUMENT', 'a Messenger');
    expectRefusal(
      () => mount(() => () => null, messengerPlugin),
      'BAD_ARGUMENT',
      'app.use(messengerPlugin(messenger))',
    );
  });
});

test.each([
  ['messengerPlugin', (messenger, setup) => mount(setup, messengerPlugin(messenger))],
  [
    'provideMessenger',
    (messenger, setup) =>
      mount(() => {
        provideMessenger(messenger);
        return setup();
      }),
  ],
])('a send on hermes that misses a listener under %s warns, while it is mounted', (name, start) => {
  const [messenger, warnings] = [new Messenger(), []];
  hermes.configure({ onWarning: (warning) => warnings.push(warning) });
  const { app } = start(messenger, () => {
    useMessage(Whistle, () => {});
    return () => null;
  });
  Whistle.send();
  app.unmount();
  expect(inspect(messenger)).toEqual([]);
  messenger.on(BallKicked, () => {});
  BallKicked.send();
  expect(warnings).toHaveLength(1);
  expectError(warnings[0], 'WRONG_MESSENGER', 'Whistle', name, 'useMessenger()');
});
