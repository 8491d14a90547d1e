// The behaviour suite runs with jit too. These are the things that only jit does.
import { handles, Messenger } from 'boo-messenger';
import { jit } from 'boo-messenger/jit';
import { classNamed, expectRefusal, Whistle } from '../../support/fixtures.js';

const Original = Function;
let sources;
beforeEach(() => {
  sources = [];
  globalThis.Function = new Proxy(Original, {
    construct(target, args) {
      sources.push(args.join());
      return new target(...args);
    },
  });
});
afterEach(() => {
  globalThis.Function = Original;
});

function sendTimes(messenger, times) {
  for (let i = 0; i < times; i++) messenger.send(new Whistle());
  return sources.length;
}

test('a route is compiled once, after 10,000 unchanged sends, and then runs generated code', () => {
  const messenger = new Messenger();
  let calls = 0;
  let stack;
  messenger.on(Whistle, () => ++calls > 10_001 && (stack = new Error().stack));
  sendTimes(messenger, 1);
  expect(jit(messenger)).toBe(messenger);
  expect([10_000, 1, 100].map((times) => sendTimes(messenger, times))).toEqual([0, 1, 1]);
  expect([calls, stack]).toEqual([10_102, expect.stringContaining('eval at')]);
});

test('churn compiles nothing, and each recompilation waits twice as long', () => {
  const messenger = jit(new Messenger(), { threshold: 10 });
  const change = (times) => messenger.on(Whistle, () => {}) && sendTimes(messenger, times);
  expect([10, 10, 10, 11, 20, 21, 40, 41].map(change)).toEqual([0, 0, 0, 1, 1, 2, 2, 3]);
});

test('where listeners come and go, each method of a class gets one caller, which reads it anew', () => {
  const messenger = jit(new Messenger(), { threshold: 10 });
  const stacks = [];
  class Player {
    onMsgWhistle() {
      stacks.push(new Error().stack);
    }
  }
  const player = new Player();
  messenger.listen(player);
  for (let frame = 0; frame < 30; frame++) {
    const visitor = messenger.listen(new Player());
    messenger.send(new Whistle());
    visitor.unsubscribe();
  }
  expect([sources.length, stacks.at(-1)]).toEqual([1, expect.stringContaining('eval at')]);
  player.onMsgWhistle = () => stacks.push('spy');
  messenger.send(new Whistle());
  expect(stacks.at(-1)).toBe('spy');
  player.onMsgWhistle = 3;
  expectRefusal(() => messenger.send(new Whistle()), 'NO_HANDLER', 'onMsgWhistle');
});

test('channels made afterwards compile too', () => {
  const channel = jit(new Messenger(), { threshold: 0 }).channel('a');
  channel.on(Whistle, () => {});
  expect(sendTimes(channel, 1)).toBe(1);
});

test("no text of the user's gets into generated source", () => {
  const messenger = jit(new Messenger(), { threshold: 0 });
  const text = "'`${marker}*/\n//";
  const Type = classNamed(text);
  const log = [];
  class Listener {
    @handles(Type) [text] = () => log.push('decorated');
    [`onMsg${text}`] = () => log.push('named');
  }
  messenger.listen(new Listener());
  messenger.send(new Type());
  expect([log, sources]).toEqual([['decorated', 'named'], [expect.not.stringContaining('marker')]]);
});

test.each([0, 1025])('a route of %i handlers is left to the loop', (count) => {
  const messenger = jit(new Messenger(), { threshold: 0 });
  let calls = 0;
  for (let i = 0; i < count; i++) messenger.on(Whistle, () => calls++);
  expect([sendTimes(messenger, 2), calls]).toEqual([0, 2 * count]);
});

test('bad input is refused', () => {
  expectRefusal(() => jit({}), 'BAD_ARGUMENT', 'a Messenger');
  expectRefusal(() => jit(new Messenger(), { threshold: -1 }), 'BAD_OPTION', 'threshold');
});
