// The loop guard at full size, each in a process with a bounded heap.
import { runProgram } from '../support/processes.js';

const prelude = `
  const { Message, Messenger, RequestMessage } = require('boo-messenger');
  class Ping extends Message {}
  class Ask extends RequestMessage {}
  const messenger = new Messenger();
  const awaitFirst = async (_, next) => { await null; return next(); };
  const show = (error) => console.log(error.code ?? error);
  process.on('unhandledRejection', (error) => console.log('unhandled', error.code));
`;

const runWithin = (megabytes, program) =>
  runProgram(prelude + program, [`--max-old-space-size=${megabytes}`], { timeout: 110_000 });

test.each([
  [
    'sends',
    `messenger.use(awaitFirst);
    const again = () => messenger.sendAsync(new Ping());
    messenger.on(Ping, again);
    messenger.on(Ping, again);
    again().catch(show);`,
  ],
  [
    'sends under three middlewares',
    `for (let i = 0; i < 3; i++) messenger.use((message, next) => awaitFirst(message, next));
    const again = () => messenger.sendAsync(new Ping());
    messenger.on(Ping, again);
    messenger.on(Ping, again);
    again().catch(show);`,
  ],
  [
    'requests',
    `messenger.intercept(Ask, awaitFirst);
    const again = () => messenger.requestAsync(new Ask());
    messenger.respond(Ask, () => Promise.all([again(), again()]));
    again().catch(show);`,
  ],
  [
    'sends on two channels that nobody waits for',
    `messenger.configure({ onError: show });
    for (const key of [0, 1]) {
      const again = () => void messenger.channel(1 - key).sendAsync(new Ping());
      messenger.channel(key).use(awaitFirst);
      messenger.channel(key).on(Ping, again);
      messenger.channel(key).on(Ping, again);
    }
    messenger.channel(0).sendAsync(new Ping());`,
  ],
  [
    'serial sends that does not branch',
    `const again = () => messenger.sendAsync(new Ping(), { serial: true });
    messenger.on(Ping, async () => {});
    messenger.on(Ping, again);
    again().catch(show);`,
  ],
])('an endless awaited loop of %s ends in one MAX_DEPTH, within 1 GB', (_, program) => {
  expect(runWithin(1024, program)).toBe('MAX_DEPTH\n');
});

const INSTRUMENT = `
  const { BasicTracerProvider } = require('@opentelemetry/sdk-trace-base');
  require('boo-messenger/otel').instrument(messenger, { tracerProvider: new BasicTracerProvider() });`;

// With the default `maxDepth` these two fill a heap of 1 GB, as docs/rules.md says.
test.each([
  ['100 sends', 3, 100, ''],
  ['2 sends under instrument', 10, 2, INSTRUMENT],
])(
  'a loop whose handler awaits %s is stopped within 150 MB by maxDepth %i',
  (_, maxDepth, width, setUp) => {
    const program = `${setUp}
    messenger.configure({ maxDepth: ${maxDepth} });
    messenger.use(awaitFirst);
    const again = () => messenger.sendAsync(new Ping());
    messenger.on(Ping, () => Promise.all(Array.from({ length: ${width} }, again)));
    again().catch(show);`;
    expect(runWithin(150, program)).toBe('MAX_DEPTH\n');
  },
);

test.each(['undefined', '30_000'])(
  'with maxDepth %s, a chain of 20,000 fits in 150 MB',
  (limit) => {
    const program = `
    let heard = 0;
    messenger.configure({ maxDepth: ${limit} });
    messenger.use(awaitFirst);
    messenger.on(Ping, async () => ++heard < 20_000 && (await messenger.sendAsync(new Ping())));
    messenger.sendAsync(new Ping()).then(() => console.log(heard));`;
    expect(runWithin(150, program)).toBe('20000\n');
  },
);

test('a million jobs, each sent by the last, fit in 30 MB', () => {
  const program = `
    let heard = 0;
    messenger.use(awaitFirst);
    messenger.on(Ping, () => void (++heard < 1e6 ? messenger.sendAsync(new Ping()) : show(heard)));
    messenger.sendAsync(new Ping());`;
  expect(runWithin(30, program)).toBe('1000000\n');
});

test.each(['send', 'sendAsync', 'request'])(
  'in a cold process, 200 levels of %s under five middlewares fit on the stack',
  (method) => {
    const program = `
      let heard = 0;
      const again = () => (++heard < 200 ? messenger.${method}(new Ask()) : show(heard));
      for (let i = 0; i < 5; i++) messenger.use((_, next) => next());
      messenger.on(Ask, again);
      messenger.respond(Ask, again);
      messenger.${method}(new Ask());`;
    expect(runWithin(150, program)).toBe('200\n');
  },
);

test.each(['large-trees', 'open-sends'])('the tests of %s pass at full size', (file) => {
  const program = `
    const { runFile } = require('./tests/mutation/test-file.js');
    const options = { patience: 60_000, isWanted: () => true };
    runFile('core/loop-guard/${file}.ts', options).then((results) => console.log(JSON.stringify(results)));`;
  const results = JSON.parse(runProgram(program, [], { timeout: 110_000 }));
  expect(results.filter(({ failureMessage }) => failureMessage !== undefined)).toEqual([]);
  expect(results.length).toBeGreaterThan(1);
});
