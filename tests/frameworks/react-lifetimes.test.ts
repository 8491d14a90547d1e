/** @jest-environment jsdom */
// What the hooks hear while React mounts, hides, shows and renders again.
import { handles, hermes, Message, Messenger } from 'boo-messenger';
import { inspect } from 'boo-messenger/devtools';
import { jit } from 'boo-messenger/jit';
import { useListener, useMessage, useMessenger } from 'boo-messenger/react';
import { resetHermes } from 'boo-messenger/testing';
import { act, Activity, createElement as h, useEffect, useLayoutEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { BallKicked, expectError, gate, setUp, tick, Whistle } from '../support/fixtures.js';
import { Hears, Latest, mount } from '../support/react.js';

let complaints;
beforeEach(() => (complaints = jest.spyOn(console, 'error')));
afterEach(() => {
  const { calls } = complaints.mock;
  complaints.mockRestore();
  resetHermes();
  expect(calls).toEqual([]);
});

class Counted extends Message {
  constructor(readonly by) {
    super();
  }
}

describe('a child that sends +1 in an effect and -1 in its clean-up', () => {
  function Child({ useSomeEffect }) {
    const messenger = useMessenger();
    useSomeEffect(() => {
      messenger.send(new Counted(1));
      return () => void messenger.send(new Counted(-1));
    }, [messenger]);
    return null;
  }

  describe.each([
    ['useMessage', (add) => useMessage(Counted, add)],
    ['an inline listener', (add) => useListener({ onMsgCounted: add })],
  ])('and a parent with %s', (_, useCounted) => {
    function Parent({ count, useSomeEffect = useEffect }) {
      const [sum, setSum] = useState(0);
      useCounted(({ by }) => setSum((old) => old + by));
      return [sum, ...Array.from({ length: count }, (_, key) => h(Child, { key, useSomeEffect }))];
    }

    test.each([
      ['an effect', useEffect],
      ['a layout effect', useLayoutEffect],
    ])('agree on the count under StrictMode, with %s', (_, useSomeEffect) => {
      const { messenger } = setUp();
      const { element, render, unmount } = mount(messenger, h(Parent, { count: 1, useSomeEffect }));
      expect(element.textContent).toBe('1');
      for (const count of [3, 0, 2]) {
        render(h(Parent, { count, useSomeEffect }));
        expect(element.textContent).toBe(`${count}`);
      }
      unmount();
      expect(inspect(messenger)).toEqual([]);
    });

    test('agree after an Activity is hidden and shown', async () => {
      const view = (mode) => h(Activity, { mode }, h('p', null, h(Parent, { count: 2 })));
      const { element, render } = mount(new Messenger(), view('visible'));
      render(view('hidden'));
      await act(tick);
      render(view('visible'));
      expect(element.textContent).toBe('2');
    });
  });
});

describe('a listener that is written inline', () => {
  function Kicks({ options }) {
    const [count, setCount] = useState(0);
    useListener({ onMsgBallKicked: () => setCount(count + 1) }, options);
    return count;
  }

  test.each([
    ['plain', () => {}],
    ['with jit', jit],
  ])('sees the newest state at each message, %s', (_, prepare) => {
    const { messenger } = setUp();
    prepare(messenger);
    const { element, send, unmount } = mount(messenger, h(Kicks));
    for (let i = 0; i < 300; i++) send(new BallKicked());
    expect(element.textContent).toBe('300');
    unmount();
    expect(inspect(messenger)).toEqual([]);
  });

  test('gets a replay once', () => {
    const { messenger } = setUp();
    messenger.retain(new BallKicked());
    const { element } = mount(messenger, h(Kicks, { options: { replay: true } }));
    expect(element.textContent).toBe('1');
  });

  test('keeps its place in the order, and a delivery that is scheduled', () => {
    const { messenger, log, note } = setUp();
    const tasks = [];
    const scheduler = (task) => tasks.push(task);
    function Listens({ name }) {
      useListener({ onMsgWhistle: note(name) }, { scheduler });
      return null;
    }
    const { render, send } = mount(messenger, h(Listens, { name: 'old' }));
    messenger.on(Whistle, note('later'), { scheduler });
    send(new Whistle());
    render(h(Listens, { name: 'new' }));
    send(new Whistle());
    tasks.forEach((task) => task());
    expect(log).toEqual(['new', 'later', 'new', 'later']);
  });

  test('follows a change of its methods', () => {
    const { messenger, log, note } = setUp();
    function Listens({ method }) {
      useListener({ [method]: note(method) });
      return null;
    }
    const { render, send } = mount(messenger, h(Listens, { method: 'onMsgWhistle' }));
    render(h(Listens, { method: 'onMsgBall' }));
    send(new Whistle());
    send(new BallKicked());
    expect(log).toEqual(['onMsgBall']);
  });

  test('may give way to an object that another component uses', () => {
    const { messenger, log, note } = setUp();
    const [shared, own] = [{ onMsgWhistle: note('shared') }, { onMsgWhistle: note('own') }];
    const Listens = ({ listener }) => void useListener(listener);
    const view = (...all) => all.map((listener, key) => h(Listens, { listener, key }));
    const { render, send } = mount(messenger, view(shared, own));
    for (const listeners of [[shared, shared], [shared, own], [shared], []]) {
      render(view(...listeners));
      send(new Whistle());
      expect(log.splice(0)).toEqual(
        [...new Set(listeners)].map((each) => (each === own ? 'own' : 'shared')),
      );
    }
  });
});

describe('once, under an Activity that is hidden and shown', () => {
  function whistleAroundHiding(child, messenger) {
    const view = (mode) => h(Activity, { mode }, child);
    const { render, send } = mount(messenger, view('visible'));
    for (const mode of ['hidden', 'visible', 'hidden', 'visible']) {
      send(new Whistle());
      render(view(mode));
    }
    send(new Whistle());
  }

  test('runs a function once', () => {
    const { messenger, log, note } = setUp();
    whistleAroundHiding(h(Hears, { handler: note('once'), options: { once: true } }), messenger);
    expect(log).toEqual(['once']);
  });

  test("runs a listener's method once, and its others whenever it is shown", () => {
    const { messenger, log } = setUp();
    class Referee {
      @handles(Whistle, { once: true }) start() {
        log.push('once');
      }
      onMsgWhistle() {
        log.push('shown');
      }
    }
    const referee = new Referee();
    whistleAroundHiding(
      h(() => void useListener(referee)),
      messenger,
    );
    expect(log.sort()).toEqual(['once', 'shown', 'shown', 'shown']);
  });
});

describe('two useLatest of one class agree', () => {
  const pair = (second) => [h('p', { key: 1 }, h(Latest)), h('p', { key: 2 }, second)];
  const texts = (element) => Array.from(element.children, (child) => child.textContent);

  test('when one was mounted before a forget', () => {
    const { messenger } = setUp();
    messenger.retain(new BallKicked('Ada'));
    const { element, render } = mount(messenger, pair(null));
    act(() => void messenger.forget(BallKicked));
    render(pair(h(Latest)));
    expect(texts(element)).toEqual(['nobody', 'nobody']);
  });

  test('when one was mounted before a send', () => {
    const { element, render, send } = mount(new Messenger(), pair(null));
    send(new BallKicked('Ada'));
    render(pair(h(Latest)));
    expect(texts(element)).toEqual(['Ada', 'Ada']);
  });

  test('when one was hidden during a send', () => {
    const view = (mode) => pair(h(Activity, { mode }, h('b', null, h(Latest))));
    const { element, render, send } = mount(new Messenger(), view('visible'));
    render(view('hidden'));
    send(new BallKicked('Ada'));
    render(view('visible'));
    expect(texts(element)).toEqual(['Ada', 'Ada']);
  });
});

describe('a send on hermes that nobody takes', () => {
  function watchHermes() {
    const warnings = [];
    hermes.configure({ onWarning: (warning) => warnings.push(warning) });
    return warnings;
  }

  test('warns once when a provided messenger has its listener', () => {
    const warnings = watchHermes();
    mount(new Messenger(), h(Hears, { handler() {} }));
    for (const type of [Whistle, Whistle, BallKicked]) type.send();
    expect(warnings).toHaveLength(1);
    expectError(warnings[0], 'WRONG_MESSENGER', 'Whistle', 'MessengerProvider', 'useMessenger()');
  });

  test('is quiet when hermes is provided, and after the provider has gone', () => {
    const warnings = watchHermes();
    const { messenger } = setUp();
    messenger.on(Whistle, () => {});
    mount(messenger, null).unmount();
    mount(hermes, h(Hears, { handler() {}, options: { filter: () => false } }));
    Whistle.send();
    expect(warnings).toEqual([]);
  });
});

test('outside act, nothing is left a moment after an Activity is hidden', async () => {
  globalThis.IS_REACT_ACT_ENVIRONMENT = false;
  const root = createRoot(document.createElement('div'));
  function Page({ mode, onCommit }) {
    // A parent's effect runs after those of its children.
    useEffect(onCommit);
    return h(Activity, { mode }, h(Hears, { handler() {} }));
  }
  const counts = [];
  for (const mode of ['visible', 'hidden', 'visible']) {
    const committed = gate();
    root.render(h(Page, { mode, onCommit: committed.open }));
    await committed.promise;
    await tick();
    counts.push(inspect(hermes).length);
  }
  root.unmount();
  globalThis.IS_REACT_ACT_ENVIRONMENT = true;
  expect([counts, inspect(hermes)]).toEqual([[1, 0, 1], []]);
});
