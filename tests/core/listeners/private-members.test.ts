// Only standard decorators can be put on #private members.
/* eslint-disable no-unused-private-class-members -- the decorators use them */
import { handles } from 'boo-messenger';
import { BallKicked, BallMessage, expectRefusal, setUp } from '../../support/fixtures.js';

test('#private methods and fields are handlers, once each, even where a subclass reuses a name', () => {
  const { messenger, log, note } = setUp();
  class Base {
    #name = 'base';
    @handles(BallKicked) @handles(BallMessage) #hear() {
      log.push(this.#name);
    }
    @handles(BallKicked) #field = note('field');
    @handles(BallKicked) #other() {
      log.push('other');
    }
    @handles(BallKicked) last = note('last');
  }
  class Child extends Base {
    @handles(BallKicked) #hear() {
      log.push('child');
    }
  }
  messenger.listen(new Child());
  messenger.send(new BallKicked());
  expect(log).toEqual(['base', 'field', 'other', 'last', 'child']);
});

test('a compiler that passes no metadata is told so', () => {
  const context = { kind: 'method', name: 'kick', static: false, private: false };
  expectRefusal(() => handles(BallKicked)(() => {}, context), 'BAD_DECORATOR', 'TypeScript 5.2');
});
