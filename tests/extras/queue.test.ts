import { MessageQueue } from 'boo-messenger';
import {
  BallKicked,
  expectRefusal,
  setUp,
  throwing,
  thrownBy,
  Whistle,
} from '../support/fixtures.js';

test('flush runs messages and tasks in order; what is queued meanwhile waits', () => {
  const { messenger, log, note } = setUp();
  const queue = new MessageQueue(messenger);
  const { schedule } = queue;
  messenger.on(BallKicked, ({ player }) => log.push(player));
  queue.post(new BallKicked('first'));
  schedule(() => {
    schedule(note('next frame'));
    log.push(queue.flush());
  });
  queue.post(new BallKicked('last'));
  expect([queue.size, queue.flush(), queue.size]).toEqual([3, 3, 1]);
  expect(log).toEqual(['first', 0, 'last']);
  expect([queue.flush(), log.at(-1), queue.flush()]).toEqual([1, 'next frame', 0]);
});

test('one failing task does not lose the rest', () => {
  const { messenger, log, note } = setUp();
  const queue = new MessageQueue(messenger);
  messenger.on(Whistle, throwing('handler'));
  queue.schedule(throwing('task'));
  queue.post(new Whistle());
  queue.schedule(note('ran'));
  expect(thrownBy(() => queue.flush()).errors).toEqual(['task', 'handler']);
  queue.schedule(note('works afterwards'));
  queue.flush();
  expect(log).toEqual(['ran', 'works afterwards']);
});

test.each([
  [undefined, 10_000],
  [{ limit: 2 }, 2],
])('with the options %j it is full at %i, and keeps what it has', (options, limit) => {
  const queue = new MessageQueue(setUp().messenger, options);
  for (let i = 0; i < limit; i++) queue.post(new Whistle());
  expectRefusal(() => queue.post(new Whistle()), 'QUEUE_FULL', `${limit}`, '"limit"');
  expect(queue.flush()).toBe(limit);
});

test('bad input is refused at the call', () => {
  const { messenger } = setUp();
  const queue = new MessageQueue(messenger, { limit: Infinity });
  expectRefusal(() => new MessageQueue(), 'BAD_ARGUMENT', 'a Messenger');
  expectRefusal(() => new MessageQueue(messenger, { limit: 0 }), 'BAD_OPTION', 'or Infinity');
  expectRefusal(() => new MessageQueue(messenger, { size: 1 }), 'BAD_OPTION', 'MessageQueue');
  expectRefusal(() => queue.post(Whistle), 'NOT_A_MESSAGE');
  expectRefusal(() => queue.schedule(new Whistle()), 'BAD_ARGUMENT', 'a function');
  messenger.dispose();
  expectRefusal(() => queue.post(new Whistle()), 'DISPOSED');
  expect(queue.size).toBe(0);
});
