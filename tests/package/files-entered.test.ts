// A reader should be able to follow one send. The engine's own coverage says which files it enters.
import { runProgram } from '../support/processes.js';

test.each(['undefined', '{ serial: true }'])(
  'a warm sendAsync with the options %s enters at most 8 files',
  (options) => {
    const program = `
    const { Session } = require('node:inspector/promises');
    async function main() {
      const session = new Session();
      session.connect();
      await session.post('Profiler.enable');
      await session.post('Profiler.startPreciseCoverage', { callCount: true });
      const { Message, Messenger } = require('boo-messenger');
      class Ping extends Message {}
      const messenger = new Messenger();
      messenger.on(Ping, async () => {});
      messenger.on(Message, () => 1, { filter: () => true });
      messenger.listen({ async onMsgPing() {} });
      for (let round = 0; round < 3; round++) await messenger.sendAsync(new Ping(), ${options});
      await session.post('Profiler.takePreciseCoverage');
      await messenger.sendAsync(new Ping(), ${options});
      const { result } = await session.post('Profiler.takePreciseCoverage');
      const entered = result.filter(({ functions }) => functions.some(({ ranges }) => ranges[0].count > 0));
      console.log(JSON.stringify(entered.flatMap(({ url }) => url.split('/dist/cjs/')[1] ?? [])));
    }
    main();`;
    const files = JSON.parse(runProgram(program));
    expect(files).toContain('core/send-async.js');
    expect(files.slice(8)).toEqual([]);
  },
);
