// What only a whole process can show, against the built package.
import { buildSync } from 'esbuild';
import { root, runProgram } from './support/processes.js';

const prelude = `
  const boo = require('boo-messenger');
  class Ping extends boo.Message {}
  const messenger = new boo.Messenger();
  process.on('unhandledRejection', (error) => console.log('unhandled', error));
`;

describe('rule 11: a rejection that nobody waits for', () => {
  test.each(['', "require('boo-messenger/devtools').trace(messenger);"])(
    'stays unhandled, once %s',
    (tracing) => {
      const program = `${prelude} ${tracing}
        messenger.on(Ping, () => Promise.reject('late'));
        messenger.send(new Ping());`;
      expect(runProgram(program)).toBe('unhandled late\n');
    },
  );

  test('is not lost when sendAsync was aborted first', () => {
    const program = `${prelude}
      const controller = new AbortController();
      messenger.on(Ping, () => new Promise((_, reject) => setTimeout(reject, 1, 'late')));
      messenger.sendAsync(new Ping(), { signal: controller.signal }).catch(console.log);
      controller.abort('aborted');`;
    expect(runProgram(program)).toBe('aborted\nunhandled late\n');
  });
});

test('without evaluation all loads and works, and jit asks once', () => {
  const program = `
    let attempts = 0;
    globalThis.Function = new Proxy(Function, {
      construct: (...args) => (attempts++, Reflect.construct(...args)),
      apply: (...args) => (attempts++, Reflect.apply(...args)),
    });
    ${prelude}
    for (const name of ['testing', 'devtools', 'bridge', 'nats', 'jit']) require('boo-messenger/' + name);
    const play = () => [1, 2].map(() => {
      messenger.on(Ping, () => {});
      return messenger.send(new Ping());
    });
    console.log(play(), attempts);
    require('boo-messenger/jit').jit(messenger, { threshold: 0 });
    console.log(play(), attempts);`;
  expect(runProgram(program, ['--disallow-code-generation-from-strings'])).toBe(
    '[ true, true ] 0\n[ true, true ] 1\n',
  );
});

describe('after esbuild', () => {
  const source = (body) => `
    import { Message, Messenger } from 'boo-messenger';
    class BallKicked extends Message { ${body} }
    const messenger = new Messenger({ onWarning: (warning) => console.log(warning.code) });
    messenger.listen({ onMsgBallKicked: () => console.log('ran') });
    messenger.send(new BallKicked());`;
  const bundle = (contents, options) =>
    buildSync({ stdin: { contents, resolveDir: root }, bundle: true, write: false, ...options })
      .outputFiles[0].text;

  test.each([
    ['', { minify: true }, 'LOST_NAME'],
    ['', { minify: true, keepNames: true }, 'ran'],
    ["static messageName = 'BallKicked';", { minify: true }, 'ran'],
  ])('a class with the body %p, built with %j, gives %s', (body, options, output) => {
    expect(runProgram(bundle(source(body), options))).toBe(`${output}\n`);
  });

  test('a class that mentions itself keeps its method', () => {
    const code = bundle(source('static make() { return new BallKicked(); }'));
    expect(code).toContain('class _BallKicked');
    expect(runProgram(code)).toBe('ran\n');
  });

  test('what is not imported is dropped', () => {
    const texts = ['QUEUE_FULL', 'STREAM_OVERFLOW', 'TIMEOUT', '@@observable', 'BAD_DECORATOR'];
    const within = (code) => texts.filter((text) => code.includes(text));
    expect(within(bundle(source('')))).toEqual([]);
    expect(within(bundle("export * from 'boo-messenger';"))).toEqual(texts);
  });
});
