// The advice under "Testing" in docs/api.md, with the real Jest.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as core from 'boo-messenger';
import * as testing from 'boo-messenger/testing';
import { transformSync } from 'esbuild';
import { Whistle } from '../support/fixtures.js';
import { root } from '../support/processes.js';

const section = readFileSync(join(root, 'docs/api.md'), 'utf8').split('## Testing\n')[1];

function runNow(source) {
  const { code } = transformSync(source, { loader: 'ts', format: 'cjs' });
  const find = (name) => (name === 'boo-messenger' ? core : testing);
  new Function('require', 'test', code)(find, (_, body) => body());
}

test("the manual's assertion passes for its class, and fails for a subclass", () => {
  const block = /```ts\n(.*?)```/s.exec(section)[1];
  runNow(block);
  const sendingSubclass = block.replace(
    'send(new Saved())',
    'send(new (class extends Saved {})())',
  );
  expect(() => runNow(sendingSubclass)).toThrow('toStrictEqual');
});

describe('a listener with @handles', () => {
  test('is not called as an automatic mock, and the manual says so', () => {
    const { Scoreboard } = jest.createMockFromModule('../support/scoreboard.ts');
    const [messenger, scoreboard] = [new core.Messenger(), new Scoreboard()];
    messenger.listen(scoreboard);
    messenger.send(new Whistle());
    expect(scoreboard.onMsgWhistle).toHaveBeenCalledTimes(1);
    expect(scoreboard.add).not.toHaveBeenCalled();
    expect(section).toContain('An automatic mock from `jest.mock` has no decorators');
  });

  test("is called with the manual's spy", () => {
    const { Scoreboard } = jest.requireActual('../support/scoreboard.ts');
    const advice = /`(jest\.spyOn.*?)`/s.exec(section)[1];
    const spy = new Function('jest', 'Scoreboard', `return ${advice}`)(jest, Scoreboard);
    const [messenger, scoreboard] = [new core.Messenger(), new Scoreboard()];
    messenger.listen(scoreboard);
    messenger.send(new Whistle());
    expect([spy.mock.calls, scoreboard.count]).toStrictEqual([[[new Whistle()]], 0]);
  });
});
