// Links to real worker threads and child processes. The other side loads the built package.
import { fork } from 'node:child_process';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { RequestMessage } from 'boo-messenger';
import { portTransport } from 'boo-messenger/bridge';
import { expectError, GetScore, rejectionOf, Whistle } from '../../support/fixtures.js';
import { root } from '../../support/processes.js';
import { Data, everything, expectExtras, extras, peer } from '../../support/wire.js';

class Echo extends RequestMessage<unknown> {}
const types = [GetScore, Echo, Whistle];

test('a real worker thread gets and returns every sort of value, in order', async () => {
  const worker = new Worker(
    `const { parentPort, workerData } = require('node:worker_threads');
    const load = require('node:module').createRequire(workerData + '/');
    const { Message, hermes } = load('boo-messenger');
    const { bridge, portTransport } = load('boo-messenger/bridge');
    class Data extends Message {}
    class Whistle extends Message {}
    const reply = (message) => (last = Object.assign(new Data(), message));
    let last;
    Data.on((message) => message === last || hermes.send(reply(message)));
    Whistle.on(() => link.close());
    const link = bridge(hermes, portTransport(parentPort), { types: [Data, Whistle] });`,
    { eval: true, workerData: root },
  );
  const exited = new Promise((resolve) => worker.on('exit', resolve));
  const { messenger, heard, errors, link } = peer(portTransport(worker), {
    types: [Data, Whistle],
  });
  const sent = [new Data(everything()), ...Array.from({ length: 500 }, (_, n) => new Data({ n }))];
  for (const message of [...sent, new Whistle()]) messenger.send(message);
  expect(await exited).toBe(0);
  await link.close();
  expect(heard.slice(sent.length + 1)).toStrictEqual(sent);
  expect(errors).toEqual([]);
});

describe.each([
  ['a worker', (file) => new Worker(file)],
  ['a child process', (file) => fork(file, { execArgv: [] })],
  [
    'a child process with advanced serialization',
    (file) => fork(file, { execArgv: [], serialization: 'advanced' }),
  ],
])('%s', (_, start) => {
  test('answers with every sort of value, and its end rejects what is pending', async () => {
    const other = start(join(__dirname, '../../support/answering-child.cjs'));
    const { messenger, link, errors } = peer(portTransport(other, { handshake: true }), {
      types,
      asks: Echo,
    });
    const echo = (fields) => messenger.requestAsync(Object.assign(new Echo(), fields));
    const pending = rejectionOf(echo({ hangs: true }));
    try {
      expect(await echo(everything())).toEqual(everything());
      expectExtras(await echo(extras()));
    } finally {
      messenger.send(new Whistle());
    }
    expectError(await pending, 'BRIDGE_CLOSED', 'no reply');
    await link.closed;
    expect(errors).toEqual([]);

    messenger.send(new Whistle());
    messenger.send(new Whistle());
    expect(errors.map(({ code }) => code)).toEqual(['BRIDGE_CLOSED']);
    await peer(portTransport(other), { types }).link.closed;
  });
});
