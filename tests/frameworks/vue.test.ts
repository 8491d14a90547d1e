/**
 * @jest-environment jsdom
 * @jest-environment-options {"customExportConditions": ["node"]}
 */
import { MessageChannel } from 'node:worker_threads';
import { defineMessages, hermes, Messenger } from 'boo-messenger';
import { bridge, portTransport } from 'boo-messenger/bridge';
import { inspect } from 'boo-messenger/devtools';
import { resetHermes } from 'boo-messenger/testing';
import {
  provideMessenger,
  useLatest,
  useListener,
  useMessage,
  useMessenger,
} from 'boo-messenger/vue';
import { createSSRApp, h, nextTick, reactive, ref } from 'vue';
import { renderToString } from 'vue/server-renderer';
import {
  BallKicked,
  expectRefusal,
  setUp,
  setUpWatched,
  tick,
  Whistle,
} from '../support/fixtures.js';
import { inScope, mount } from '../support/vue.js';

afterEach(resetHermes);

test('the messenger is that of the options, else the provided one, else hermes', () => {
  const [provided, chosen, seen] = [new Messenger(), new Messenger(), []];
  const child = {
    setup() {
      seen.push(useMessenger());
      useMessage(Whistle, () => {});
      useMessage(Whistle, () => {}, { messenger: chosen });
      return () => null;
    },
  };
  const { app } = mount(() => {
    seen.push(useMessenger());
    provideMessenger(provided);
    seen.push(useMessenger());
    return () => h(child);
  });
  const counts = () => [hermes, provided, chosen].map((each) => inspect(each).length);
  expect([seen.map((each) => [hermes, provided].indexOf(each)), counts()]).toEqual([
    [0, 1, 1],
    [0, 1, 1],
  ]);
  app.unmount();
  expect(counts()).toEqual([0, 0, 0]);
});

test('useMessage follows refs and getters', () => {
  const { messenger, log, note } = setUp();
  const [types, handler, priority] = [ref([Whistle]), ref(note('old')), ref(0)];
  const { scope } = inScope(() =>
    useMessage(types, handler, () => ({ messenger, priority: priority.value })),
  );
  handler.value = note('new');
  messenger.send(new Whistle());
  types.value[0] = BallKicked;
  priority.value = 2;
  expect(inspect(messenger)).toMatchObject([{ type: BallKicked, priority: 2 }]);
  scope.stop();
  expect([log, inspect(messenger)]).toEqual([['new'], []]);
});

test("an async handler's rejection reaches onError", async () => {
  const { messenger, errors } = setUpWatched();
  inScope(() => useMessage(Whistle, () => Promise.reject('late'), { messenger }));
  messenger.send(new Whistle());
  await tick();
  expect(errors.map(({ error }) => error)).toEqual(['late']);
});

test('a reactive listener updates the view until it is unmounted', async () => {
  class Kicks {
    count = 0;
    onMsgBallKicked() {
      this.count++;
    }
  }
  const { app, element } = mount(() => {
    const kicks = useListener(reactive(new Kicks()));
    return () => h('p', kicks.count);
  });
  BallKicked.send();
  await nextTick();
  expect(element.textContent).toBe('1');
  app.unmount();
  expect(inspect(hermes)).toEqual([]);
});

test('useLatest starts with what is retained, ends on the newest, and follows its class', () => {
  const type = ref(BallKicked);
  const first = new BallKicked('Ada');
  hermes.retain(first);
  hermes.on(BallKicked, ({ player }) => player === 'Bo' && hermes.retain(new BallKicked('Cy')));
  const { result: latest } = inScope(() => useLatest(() => type.value));
  expect(latest.value).toBe(first);
  hermes.retain(new BallKicked('Bo'));
  expect(latest.value.player).toBe('Cy');
  type.value = Whistle;
  expect(latest.value).toBe(undefined);
});

test('what a handler reads is no reason to subscribe again', () => {
  const count = ref(0);
  hermes.retain(new Whistle());
  inScope(() => useMessage(Whistle, () => count.value++, { replay: true }));
  count.value = 10;
  expect(count.value).toBe(10);
});

test('outside setup, and with bad arguments, it refuses', () => {
  expectRefusal(() => useMessage(Whistle, () => {}), 'BAD_ARGUMENT', 'useMessage', 'setup');
  expectRefusal(() => provideMessenger(hermes), 'BAD_ARGUMENT', 'provideMessenger');
  expectRefusal(() => inScope(() => useMessage(Whistle)), 'BAD_ARGUMENT', 'handler');
  expectRefusal(() => inScope(() => useLatest(Whistle, { once: true })), 'BAD_OPTION', 'once');
  expect(inspect(hermes)).toEqual([]);
});

describe('on a server', () => {
  const appOn = (messenger) =>
    createSSRApp({
      setup() {
        provideMessenger(messenger);
        useMessage(Whistle, () => {});
        useListener({ onMsgWhistle() {} });
        const kick = useLatest(BallKicked);
        return () => h('p', kick.value?.player ?? 'nobody');
      },
    });

  test.each([
    ['a messenger of its own', new Messenger(), '<p>Ada</p>'],
    ['hermes, which all requests share', hermes, '<p>nobody</p>'],
  ])('with %s, nothing subscribes and hydration matches', async (_, messenger, expected) => {
    messenger.retain(new BallKicked('Ada'));
    const pages = await Promise.all(
      Array.from({ length: 100 }, () => renderToString(appOn(messenger))),
    );
    expect([pages[99], inspect(messenger)]).toEqual([expected, []]);

    const [app, warnings] = [appOn(messenger), []];
    const element = Object.assign(document.createElement('div'), { innerHTML: pages[0] });
    app.config.warnHandler = (text) => warnings.push(text);
    app.mount(element);
    await nextTick();
    expect([element.textContent, warnings, inspect(messenger).length]).toEqual(['Ada', [], 3]);
    app.unmount();
  });
});

test('useLatest gets a message that middleware was holding back when it started', async () => {
  hermes.use((_, next) => tick().then(next));
  hermes.retain(new BallKicked('Ada'));
  const { result } = inScope(() => useLatest(BallKicked));
  await tick();
  expect(result.value.player).toBe('Ada');
});

test('useLatest follows state that another side retains and forgets', async () => {
  const { port1, port2 } = new MessageChannel();
  const [other, options] = [new Messenger(), { types: BallKicked, retained: BallKicked }];
  const { result: kick } = inScope(() => useLatest(BallKicked));
  bridge(hermes, portTransport(port1), options);
  bridge(other, portTransport(port2), options);
  other.retain(new BallKicked('Ada'));
  while (kick.value === undefined) await tick();
  expect(kick.value.player).toBe('Ada');
  other.forget(BallKicked);
  while (kick.value !== undefined) await tick();
  port1.close();
});

test("the tools show a handler by its own name, or else by the function's", () => {
  const messenger = new Messenger();
  inScope(() => {
    useMessage(BallKicked, function cheer() {}, { messenger });
    useMessage(BallKicked, () => {}, { messenger });
  });
  expect(inspect(messenger).map(({ listener }) => listener.name)).toEqual(['cheer', 'useMessage']);
});

test('the composables take a list from defineMessages, and its option checks useListener', () => {
  const messages = ref(defineMessages({ BallKicked, Whistle }));
  const { messenger, log, note, warnings } = setUpWatched({ messages: messages.value });
  inScope(() => {
    useMessage(messages, note('heard'), { messenger });
    useListener(reactive({ onMsgWistle() {} }), { messenger });
  });
  messenger.send(new Whistle());
  expect([log, warnings.map(({ code }) => code)]).toEqual([['heard'], ['UNKNOWN_METHOD']]);
});
