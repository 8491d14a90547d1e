import { expectRefusal, setUp, Whistle } from './support/fixtures.js';

function loadAgain() {
  let copy;
  jest.isolateModules(() => (copy = jest.requireActual('boo-messenger')));
  return copy;
}

test("rule 12: a second copy's messages and classes are refused as such", () => {
  class Foreign extends loadAgain().Message {}
  const { messenger } = setUp();
  messenger.send(new Whistle());
  expectRefusal(() => messenger.on(Foreign, () => {}), 'NOT_A_MESSAGE_CLASS', 'second copy');
  expectRefusal(() => messenger.send(Foreign.send()), 'NOT_A_MESSAGE', 'second copy');
});

test('a missing well-known symbol gets the key that compilers fall back to', () => {
  const Original = Symbol;
  const bare = Object.assign((name) => Original(name), {
    for: Original.for,
    toStringTag: Original.toStringTag,
  });
  globalThis.Symbol = bare;
  try {
    loadAgain();
  } finally {
    globalThis.Symbol = Original;
  }
  expect([bare.dispose, bare.metadata]).toEqual([
    Symbol.for('Symbol.dispose'),
    Symbol.for('Symbol.metadata'),
  ]);
});
