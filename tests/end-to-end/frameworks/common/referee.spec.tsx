import { expect, test } from 'vitest';
import { playMatch } from './referee';
import { handles, isListener } from 'boo-messenger';
import { BallKicked } from './messages';

class View {
  @handles(BallKicked) show() {
    return <p />;
  }
}

test('decorators work in .ts and .tsx', async () => {
  expect(await playMatch()).toBe('Ada kicks, full time, throw-in, whistle: 4');
  expect(isListener(new View())).toBe(true);
});

test('a stack trace names the line that was written', () => {
  expect(new View().show().type).toBe('p');
  throw new Error('on purpose');
});
