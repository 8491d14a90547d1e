// The package on a runtime that has ES2020 and no more.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run, runProgram } from '../support/processes.js';

const prelude = `
  const { signal } = new AbortController();
  for (const name of ['WeakRef', 'FinalizationRegistry', 'AggregateError']) delete globalThis[name];
  for (const name of ['at', 'findLast']) delete Array.prototype[name];
  delete Object.hasOwn;
  const { Message, Messenger } = require('boo-messenger');
  class Ping extends Message {}
  const messenger = new Messenger();
  function attempt(action) {
    try {
      action();
    } catch (error) {
      return error;
    }
  }
`;

test('functions, listeners, signals and named channels need no WeakRef', () => {
  const program = `${prelude}
    messenger.on(Ping, () => console.log('function'), { signal });
    messenger.listen({ onMsgPing: () => console.log('listener') });
    messenger.channel('a').on(Ping, () => console.log('channel'));
    messenger.send(new Ping());
    messenger.channel('a').send(new Ping());
    messenger.dispose();`;
  expect(runProgram(program)).toBe('function\nlistener\nchannel\n');
});

test.each([
  ['messenger.listen({ onMsgPing() {} }, { weak: true })', '"weak" needs WeakRef'],
  ['messenger.channel({})', "An object as a channel's key needs WeakRef"],
])('%s says what the runtime lacks', (call, text) => {
  const program = `${prelude}
    const error = attempt(() => ${call});
    console.log(error.code, messenger.send(new Ping()), error.message);`;
  expect(runProgram(program)).toContain(`UNSUPPORTED false ${text}`);
});

test('several errors arrive as one without AggregateError', () => {
  const program = `${prelude}
    for (const name of ['first', 'second']) messenger.on(Ping, () => { throw name; });
    const error = attempt(() => messenger.send(new Ping()));
    console.log(error instanceof Error, error.name, error.errors);`;
  expect(runProgram(program)).toBe("true AggregateError [ 'first', 'second' ]\n");
});

test('the declarations compile with the ES2020 library alone', () => {
  const flags = ['--ignoreConfig', '--noEmit', '--strict', '--listFiles', '--lib', 'es2020,dom'];
  const compiler = require.resolve('typescript/bin/tsc');
  const entryPoints = ['index', 'testing', 'devtools', 'jit', 'bridge'];
  const files = entryPoints.map((name) => `dist/cjs/entries/${name}.d.ts`);
  expect(run(process.execPath, [compiler, ...flags, ...files])).not.toContain('weakref');
});

test('the declarations have no internal type', () => {
  const folder = join(root, 'dist/cjs');
  const declarations = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.d.ts'))
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .join('\n');
  expect(declarations).toContain('class Messenger');
  expect(declarations).not.toMatch(/\b(Dispatcher|ClassInfo|Route|StoredSubscription|WeakRef)\b/);
});
