// What keeps a route from being compiled by /jit, and what does not.
import { handles } from 'boo-messenger';
import { jit } from 'boo-messenger/jit';
import {
  BallKicked,
  BallMessage,
  classNamed,
  setUpWatched,
  Whistle,
} from '../../support/fixtures.js';

const Original = Function;
let messenger, compilations;

beforeEach(() => {
  messenger = jit(setUpWatched().messenger, { threshold: 0 });
  compilations = 0;
  // It evaluates nothing, so that it also counts where evaluation is forbidden.
  globalThis.Function = new Proxy(Original, {
    construct() {
      compilations++;
      return () => () => true;
    },
  });
});

afterEach(() => {
  globalThis.Function = Original;
});

function compilationsAfter(message) {
  messenger.send(message);
  return compilations;
}

test('a listener with two methods for one class is compiled', () => {
  class Referee {
    @handles(BallKicked) watch() {}
    @handles(BallKicked) run() {}
  }
  messenger.listen(new Referee());
  expect(compilationsAfter(new BallKicked())).toBe(1);
});

test('two ways to one method are left to the loop, until they have ended', () => {
  messenger.on(BallKicked, () => {});
  const twice = messenger.listen([BallKicked, BallMessage], { onMsgBall() {} });
  expect(compilationsAfter(new BallKicked())).toBe(0);
  twice.unsubscribe();
  expect(compilationsAfter(new BallKicked())).toBe(1);
});

test('middleware for another class does not keep a route from being compiled', () => {
  messenger.use(Whistle, (_, next) => next());
  messenger.on(BallKicked, () => {});
  expect(compilationsAfter(new BallKicked())).toBe(1);
});

test('a route is not compiled again for an exact subscription to its base', () => {
  messenger.on(BallKicked, () => {});
  expect(compilationsAfter(new BallKicked())).toBe(1);
  messenger.on(BallMessage, () => {}, { exact: true });
  expect(compilationsAfter(new BallKicked())).toBe(1);
});

test('nor for a listener that it does not reach, once its lost name has been warned of', () => {
  const Renamed = classNamed('e');
  messenger.on(Renamed, () => {});
  messenger.listen({ onMsgKick() {} });
  expect(compilationsAfter(new Renamed())).toBe(1);
  messenger.listen({ onMsgKick() {} });
  expect(compilationsAfter(new Renamed())).toBe(1);
});

test('nor for a listener that depends on no name', () => {
  const Renamed = classNamed('e');
  class Referee {
    @handles(Whistle) stop() {}
  }
  messenger.on(Renamed, () => {});
  expect(compilationsAfter(new Renamed())).toBe(1);
  messenger.listen(new Referee());
  expect(compilationsAfter(new Renamed())).toBe(1);
});
