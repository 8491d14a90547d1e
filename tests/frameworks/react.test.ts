/** @jest-environment jsdom */
import { defineMessages, hermes, Messenger } from 'boo-messenger';
import { inspect } from 'boo-messenger/devtools';
import { useLatest, useListener, useMessage, useMessenger } from 'boo-messenger/react';
import { resetHermes } from 'boo-messenger/testing';
import {
  act,
  Activity,
  createElement as h,
  startTransition,
  Suspense,
  use,
  useEffect,
} from 'react';
import { hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server.node';
import {
  BallInGoal,
  BallKicked,
  gate,
  setUp,
  setUpWatched,
  thrownBy,
  tick,
  Whistle,
} from '../support/fixtures.js';
import { Hears, Latest, mount, within } from '../support/react.js';

// React's server build reads these as it loads, and jsdom hides them.
jest.mock('react-dom/server.node', () => {
  Object.assign(globalThis, { TextEncoder: jest.requireActual('node:util').TextEncoder });
  return jest.requireActual('react-dom/server.node');
});

afterEach(resetHermes);

describe('useMessage', () => {
  test('has one subscription under StrictMode, and none after unmounting', () => {
    const { messenger, log, note } = setUp();
    const { send, unmount } = mount(messenger, h(Hears, { handler: note('heard') }));
    send(new Whistle());
    unmount();
    expect([log, inspect(messenger)]).toEqual([['heard'], []]);
  });

  test('calls the newest handler, filter and scheduler without subscribing again', () => {
    const { messenger, log, note } = setUp();
    const view = (name) =>
      h(Hears, {
        types: [Whistle, BallKicked],
        handler: note(`${name} handler`),
        options: {
          filter: note(`${name} filter`, true),
          scheduler(task) {
            log.push(`${name} scheduler`);
            task();
          },
        },
      });
    const { render, send } = mount(messenger, view('old'));
    const on = jest.spyOn(messenger, 'on');
    render(view('new'));
    send(new Whistle());
    expect([log, on.mock.calls]).toEqual([['new filter', 'new scheduler', 'new handler'], []]);
  });

  test('follows its classes, its options and its messenger', () => {
    const { messenger } = setUp();
    const other = new Messenger();
    const rows = (each) => inspect(each).map(({ type, priority }) => [type, priority]);
    const { render } = mount(messenger, h(Hears, { handler() {} }));
    render(h(Hears, { handler() {}, types: [BallKicked, BallInGoal] }));
    expect(rows(messenger)).toEqual([
      [BallKicked, 0],
      [BallInGoal, 0],
    ]);
    render(h(Hears, { handler() {}, options: { priority: 2 } }));
    expect(rows(messenger)).toEqual([[Whistle, 2]]);
    render(h(Hears, { handler() {}, options: { priority: 2, messenger: other } }));
    expect([rows(messenger), rows(other)]).toEqual([[], [[Whistle, 2]]]);
  });

  test('hears what a child sends as it mounts', () => {
    const { messenger, log, note } = setUp();
    function Child() {
      const provided = useMessenger();
      useEffect(() => void provided.send(new Whistle()), [provided]);
      return null;
    }
    function Parent() {
      useMessage(Whistle, note('heard'));
      return h(Child);
    }
    mount(messenger, h(Parent));
    // StrictMode runs the child's effect twice.
    expect(log).toEqual(['heard', 'heard']);
  });

  test.each([
    ['a transition that suspends', startTransition],
    ['a fallback', (update) => update()],
  ])('keeps the committed handler during %s', async (_, start) => {
    const { messenger, log, note } = setUp();
    const { promise } = gate();
    function Slow({ name }) {
      useMessage(Whistle, note(name));
      return name === 'pending' ? use(promise) : null;
    }
    const view = (name) => h(Suspense, { fallback: 'loading' }, h(Slow, { name }));
    const { root, send } = mount(messenger, view('committed'));
    await act(async () => start(() => root.render(within(messenger, view('pending')))));
    send(new Whistle());
    expect(log).toEqual(['committed']);
  });

  test("an async handler's rejection reaches onError", async () => {
    const { messenger, errors } = setUpWatched();
    mount(messenger, h(Hears, { handler: () => Promise.reject('late') })).send(new Whistle());
    await tick();
    expect(errors.map(({ error }) => error)).toEqual(['late']);
  });

  test.each([
    [{ handler: undefined }, 'a function as the handler'],
    [{ handler() {}, options: { onec: true } }, 'no option "onec"'],
    [{ handler() {}, options: { messenger: {} } }, 'a Messenger'],
    [{ handler() {}, options: hermes }, 'Write { messenger }'],
  ])('refuses bad arguments, case %#', (props, text) => {
    const thrown = thrownBy(() => mount(new Messenger(), h(Hears, props)));
    // React gathers the errors of several effects.
    expect((thrown.errors?.[0] ?? thrown).message).toContain(text);
  });
});

test('useListener shares an object between components until the last has gone', () => {
  const { messenger, log, note } = setUp();
  const listener = { onMsgWhistle: note('heard') };
  function Listens() {
    useListener(listener);
    return null;
  }
  const view = (...keys) => keys.map((key) => h(Listens, { key }));
  const { render, send } = mount(messenger, view('a', 'b'));
  send(new Whistle());
  render(view('b'));
  send(new Whistle());
  render(view());
  expect([log, inspect(messenger)]).toEqual([['heard', 'heard'], []]);
});

describe('useLatest', () => {
  test('has the retained message in its first render, and then each that is sent', () => {
    const { messenger, log } = setUp();
    messenger.retain(new BallKicked('Ada'));
    function Logs() {
      log.push(useLatest(BallKicked).player);
      return null;
    }
    mount(messenger, h(Logs)).send(new BallKicked('Bo'));
    expect([...new Set(log)]).toEqual(['Ada', 'Bo']);
  });

  test("never gives the old class's message for a new class", () => {
    const { messenger } = setUp();
    const { element, render, send } = mount(messenger, h(Latest));
    send(new BallKicked('Ada'));
    render(h(Latest, { type: Whistle }));
    expect(element.textContent).toBe('nobody');
  });

  test('ends on the newest when a handler retains in answer', () => {
    const { messenger } = setUp();
    messenger.on(
      BallKicked,
      ({ player }) => player === 'Ada' && messenger.retain(new BallKicked('Bo')),
      { priority: 9 },
    );
    const { element, send } = mount(messenger, h(Latest));
    send(new BallKicked('Ada'), 'retain');
    expect(element.textContent).toBe('Bo');
  });

  test('catches up with what was retained while it was hidden', () => {
    const { messenger } = setUp();
    const view = (mode) => h(Activity, { mode }, h('p', null, h(Latest)));
    const { element, render, send } = mount(messenger, view('visible'));
    send(new BallKicked('Ada'));
    render(view('hidden'));
    expect(inspect(messenger)).toEqual([]);
    render(view('visible'));
    expect(element.textContent).toBe('Ada');
    render(view('hidden'));
    send(new BallKicked('Bo'), 'retain');
    render(view('visible'));
    expect(element.textContent).toBe('Bo');
  });
});

describe('on a server', () => {
  function hydrate(html, app) {
    const element = Object.assign(document.createElement('div'), { innerHTML: html });
    const mismatches = [];
    const onRecoverableError = (error) => mismatches.push(error);
    let root;
    act(() => void (root = hydrateRoot(element, app, { onRecoverableError })));
    const text = element.textContent;
    act(() => root.unmount());
    return [text, mismatches];
  }

  test("nothing subscribes, and a provided messenger's retained message is rendered", () => {
    const { messenger } = setUp();
    messenger.retain(new BallKicked('Ada'));
    const app = within(messenger, h('p', null, h(Latest), h(Hears, { handler() {} })));
    const html = renderToString(app);
    expect([html, inspect(messenger)]).toEqual(['<p>Ada</p>', []]);
    expect(hydrate(html, app)).toEqual(['Ada', []]);
  });

  test("what hermes retains is shown only after hydration, so no request sees another's", () => {
    hermes.retain(new BallKicked('Ada'));
    const html = renderToString(h(Latest));
    expect([html, ...hydrate(html, h(Latest))]).toEqual(['nobody', 'Ada', []]);
  });
});

test('a class in the place of a listener is refused, with the fix', () => {
  class Referee {
    onMsgWhistle() {}
  }
  function Match() {
    useListener(Referee);
    return null;
  }
  // StrictMode runs the effect twice.
  const { errors } = thrownBy(() => mount(new Messenger(), h(Match)));
  expect(errors[0].message).toMatch(/got Referee.*make one with new/);
});

test("the tools show a hook's handler by its own name, or else by the hook's", () => {
  const messenger = new Messenger();
  const handlers = [function blow() {}, () => {}];
  mount(messenger, h('div', null, ...handlers.map((handler) => h(Hears, { handler }))));
  expect(inspect(messenger).map(({ listener }) => listener.name)).toEqual(['blow', 'useMessage']);
});

test('the hooks take a list from defineMessages, and its option checks useListener', () => {
  const messages = defineMessages({ BallKicked, Whistle });
  const { messenger, log, note, warnings } = setUpWatched({ messages });
  function Referee() {
    useMessage(messages, note('heard'));
    useListener({ onMsgWistle() {} });
    return null;
  }
  const { send, render } = mount(messenger, h(Referee));
  render(h(Referee));
  send(new Whistle());
  expect([log, warnings.map(({ code }) => code)]).toEqual([['heard'], ['UNKNOWN_METHOD']]);
});
