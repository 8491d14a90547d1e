// What only a whole process can show, against the built package.
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { root, runProgram } from '../support/processes.js';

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

  test('is not held back by a handler that hangs, once sendAsync was aborted', () => {
    const program = `${prelude}
      const controller = new AbortController();
      messenger.on(Ping, () => Promise.reject('early'));
      messenger.on(Ping, () => new Promise(() => {}));
      messenger.on(Ping, () => new Promise((_, reject) => controller.signal.onabort = () => setTimeout(reject, 1, 'late')));
      messenger.sendAsync(new Ping(), { signal: controller.signal }).catch(console.log);
      setTimeout(() => controller.abort('aborted'));`;
    expect(runProgram(program)).toBe('aborted\nunhandled early\nunhandled late\n');
  });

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

test('a copy of the package that nobody refers to is collected, with its listeners', () => {
  const program = `
    function load() {
      const boo = {};
      new Function('exports', BUNDLE)(boo);
      boo.Message.on(() => {});
      return new WeakRef(boo.hermes);
    }
    const copies = Array.from({ length: 20 }, load);
    setTimeout(() => {
      gc();
      console.log(copies.filter((copy) => copy.deref()).length);
    });`;
  const options = {
    entryPoints: [join(root, 'dist/cjs/entries/index.js')],
    bundle: true,
    format: 'cjs',
    write: false,
  };
  const bundle = JSON.stringify(buildSync(options).outputFiles[0].text);
  expect(runProgram(`const BUNDLE = ${bundle}; ${program}`, ['--expose-gc'])).toBe('0\n');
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
    const texts = [
      'QUEUE_FULL',
      'STREAM_OVERFLOW',
      'Check its sender',
      '@@observable',
      'BAD_DECORATOR',
    ];
    const within = (code) => texts.filter((text) => code.includes(text));
    expect(within(bundle(source('')))).toEqual([]);
    expect(within(bundle("export * from 'boo-messenger';"))).toEqual(texts);
  });
});

describe('asynchronous code neither ends nor hangs the process', () => {
  const ask = `${prelude} class Ask extends boo.RequestMessage {}`;
  const show = '(error) => console.log(error.code ?? error)';

  test('an error that the caller catches through async middleware is caught once', () => {
    const program = `${ask}
      messenger.use(async (_, next) => { await next(); });
      messenger.respond(Ask, () => Promise.reject('rejected'));
      messenger.request(new Ask()).catch(${show});`;
    expect(runProgram(program)).toBe('rejected\n');
  });

  test('a rejected reply that nobody awaits is still unhandled, once', () => {
    const program = `${ask}
      messenger.use((_, next) => next());
      messenger.respond(Ask, () => Promise.reject('rejected'));
      messenger.request(new Ask());`;
    expect(runProgram(program)).toBe('unhandled rejected\n');
  });

  test('a timeout that was not needed does not keep the process alive', () => {
    const program = `${ask}
      messenger.respond(Ask, async () => 3);
      messenger.requestAsync(new Ask(), { timeout: 2 ** 30 }).then(console.log);`;
    expect(runProgram(program)).toBe('3\n');
  });

  test.each([
    ['plain handlers', 'to.send(new Ping())', ''],
    ['async handlers', 'to.send(new Ping())', 'async'],
    ['handlers that catch', '{ try { to.send(new Ping()); } catch {} }', ''],
    ['handlers that use much stack', 'deep(300, () => to.send(new Ping()))', ''],
    ['sendAsync', 'to.sendAsync(new Ping())', 'async'],
  ])('eight channels in a ring are one MAX_DEPTH, with %s', (_, body, keyword) => {
    const program = `${prelude}
      messenger.configure({ onError: ${show} });
      const deep = (frames, work) => (frames ? [deep(frames - 1, work)] : work());
      for (let i = 0; i < 16; i++) {
        const to = messenger.channel((i + 1) % 8);
        messenger.channel(i % 8).on(Ping, ${keyword} () => ${body});
      }
      messenger.channel(0).send(new Ping());`;
    expect(runProgram(program)).toBe('MAX_DEPTH\n');
  });

  test.each([
    'messenger.request(new Ask())',
    'messenger.requestAll(new Ask())',
    'messenger.requestAsync(new Ask())',
    '{ messenger.requestAsync(new Ask(), { timeout: 60_000 }); }',
    '{ messenger.send(new Ping()); }',
  ])('an async responder that does %s is one MAX_DEPTH', (body) => {
    const program = `${ask}
      messenger.respond(Ask, async () => ${body});
      messenger.on(Ping, async () => messenger.request(new Ask()));
      messenger.requestAsync(new Ask()).catch(${show});`;
    expect(runProgram(program)).toBe('MAX_DEPTH\n');
  });
});

describe('closing', () => {
  test.each([
    'Object.values(new MessageChannel())',
    "[new BroadcastChannel('exit'), new BroadcastChannel('exit')]",
  ])('with %s, the process stays for a message and exits after close', (makePorts) => {
    const program = `
      const { Message, Messenger } = require('boo-messenger');
      const { bridge, portTransport } = require('boo-messenger/bridge');
      class Ping extends Message {}
      const messengers = [new Messenger(), new Messenger()];
      const links = ${makePorts}.map((port, i) => bridge(messengers[i], portTransport(port), { types: Ping }));
      messengers[1].on(Ping, () => links[1].close().then(() => console.log('closed')));
      messengers[0].send(new Ping());
      links[0].close();`;
    expect(runProgram(program)).toBe('closed\n');
  });
});
