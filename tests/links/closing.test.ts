// How long a link waits for its responders when it closes. The tests move the clock themselves.
import { MessageChannel } from 'node:worker_threads';
import { Messenger } from 'boo-messenger';
import { bridge, portTransport } from 'boo-messenger/bridge';
import { gate, GetScore, tick } from '../support/fixtures.js';

const intervals = new Set();
let spies, ports;

beforeEach(() => {
  const { port1, port2 } = new MessageChannel();
  ports = [port1, port2];
  intervals.clear();
  spies = [
    jest.spyOn(globalThis, 'setInterval').mockImplementation((task, period) => {
      const interval = { task, period, elapsed: 0 };
      intervals.add(interval);
      return interval;
    }),
    jest.spyOn(globalThis, 'clearInterval').mockImplementation((each) => intervals.delete(each)),
  ];
});

afterEach(() => {
  for (const spy of spies) spy.mockRestore();
  for (const port of ports) port.close();
});

async function pass(seconds) {
  for (let second = 0; second < seconds; second++) {
    await tick();
    for (const interval of intervals) {
      interval.elapsed += 1000;
      if (interval.elapsed % interval.period === 0) interval.task();
    }
  }
  await tick();
}

/** Starts to close a link that has answered once, and has this many responders at work. */
async function closeWith(responders) {
  const [asker, answerer] = [new Messenger(), new Messenger()];
  const [answers, log, allAsked] = [[], [], gate()];
  bridge(asker, portTransport(ports[0]), { types: GetScore, asks: GetScore });
  const onError = (error) => log.push(error);
  const link = bridge(answerer, portTransport(ports[1]), {
    types: GetScore,
    answers: GetScore,
    onError,
  });
  answerer.respond(GetScore, () => 0, { once: true });
  await asker.requestAsync(new GetScore());
  answerer.respond(GetScore, () => {
    if (answers.push(gate()) === responders) allAsked.open();
    return answers.at(-1).promise;
  });
  for (let i = 0; i < responders; i++) asker.requestAsync(new GetScore()).catch(() => {});
  if (responders > 0) await allAsked.promise;
  link.close().then(
    () => log.push('closed'),
    ({ code }) => log.push(code),
  );
  return { answers, log };
}

test('a link with nothing to wait for closes at once, and leaves no timer', async () => {
  const { log } = await closeWith(0);
  await tick();
  expect([log, intervals.size]).toEqual([['closed'], 0]);
});

test('it gives up on a responder after five seconds, and leaves no timer', async () => {
  const { log } = await closeWith(1);
  await pass(4);
  expect(log).toEqual([]);
  await pass(1);
  expect([log, intervals.size]).toEqual([['TIMEOUT'], 0]);
});

test('it waits for longer while responders keep finishing', async () => {
  const { answers, log } = await closeWith(3);
  for (const answer of answers) {
    await pass(4);
    expect(log).toEqual([]);
    answer.open(3);
  }
  await tick();
  expect([log, intervals.size]).toEqual([['closed'], 0]);
});

test('it gives up once they have stopped finishing', async () => {
  const { answers, log } = await closeWith(2);
  await pass(2);
  answers[0].open(3);
  await pass(6);
  expect(log).toEqual(['TIMEOUT']);
});
