// Each call with one global missing. tests/package/baseline.test.ts loads the package without any of them.
import { expectRefusal, setUp, throwing, thrownBy, Whistle } from '../support/fixtures.js';

function without(name, work) {
  const original = globalThis[name];
  globalThis[name] = undefined;
  try {
    return work();
  } finally {
    globalThis[name] = original;
  }
}

describe.each(['WeakRef', 'FinalizationRegistry'])('without %s', (name) => {
  test('what needs it says so, and what to do instead', () => {
    const { messenger } = setUp();
    const weakly = () => without(name, () => messenger.listen({ onMsg() {} }, { weak: true }));
    const byObject = () => without(name, () => messenger.channel({}));
    expectRefusal(weakly, 'UNSUPPORTED', '"weak" needs WeakRef', 'give it a signal');
    expectRefusal(byObject, 'UNSUPPORTED', "a channel's key needs", 'a string or a symbol');
  });

  test('the rest works', () => {
    const channel = without(name, () => setUp().messenger.channel('a'));
    without(name, () => channel.on(Whistle, () => {}));
    expect(channel.send(new Whistle())).toBe(true);
  });
});

test('several errors are an AggregateError, or without that class an Error like one', () => {
  const { messenger } = setUp();
  for (const name of ['first', 'second']) messenger.on(Whistle, throwing(name));
  const fail = () => thrownBy(() => messenger.send(new Whistle()));
  const { name, errors } = without('AggregateError', fail);
  expect([fail() instanceof AggregateError, name, errors]).toEqual([
    true,
    'AggregateError',
    ['first', 'second'],
  ]);
});
