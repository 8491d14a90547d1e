/** @jest-environment jsdom */
import { inspect } from 'boo-messenger/devtools';
import { act, createElement, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { useLatest } from '../examples/recipes/react.js';
import { useListener } from '../examples/recipes/vue.js';
import { BallKicked, setUp } from './support/fixtures.js';
import { createApp, h, nextTick, reactive } from 'vue';

globalThis.IS_REACT_ACT_ENVIRONMENT = true;

test('React: StrictMode subscribes twice but leaves one, and unmounting leaves none', () => {
  const { messenger } = setUp();
  const on = jest.spyOn(messenger, 'on');
  const Kicker = () => useLatest(messenger, BallKicked)?.player;
  const element = document.createElement('div');
  const root = createRoot(element);
  messenger.retain(new BallKicked('Ada'));
  act(() => root.render(createElement(StrictMode, null, createElement(Kicker))));
  expect([element.textContent, on.mock.calls.length, inspect(messenger).length]).toEqual([
    'Ada',
    2,
    1,
  ]);
  act(() => void messenger.send(new BallKicked('Bo')));
  expect(element.textContent).toBe('Bo');
  act(() => root.unmount());
  expect(inspect(messenger)).toEqual([]);
});

test('Vue: a reactive listener updates the view until it is unmounted', async () => {
  const { messenger } = setUp();
  class Kicks {
    count = 0;
    onMsgBallKicked() {
      this.count++;
    }
  }
  const app = createApp({
    setup() {
      const kicks = useListener(messenger, reactive(new Kicks()));
      return () => h('p', kicks.count);
    },
  });
  const element = document.createElement('div');
  app.mount(element);
  messenger.send(new BallKicked());
  await nextTick();
  expect(element.textContent).toBe('1');
  app.unmount();
  expect(inspect(messenger)).toEqual([]);
});
