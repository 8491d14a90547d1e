import { MessageQueue } from 'boo-messenger';
import {
  BallKicked,
  GetScore,
  rejectionOf,
  setUp,
  throwing,
  thrownBy,
  Whistle,
} from '../support/fixtures.js';

class Referee {
  onMsgBallKicked() {
    throw new Error('No whistle');
  }
}

function playSound() {
  throw new Error('No speaker');
}

const BOTH =
  '2 errors in handlers of BallKicked (Referee.onMsgBallKicked, playSound). The first: No whistle';

describe('when two handlers throw, the error names the message, the handlers and the first error', () => {
  function withFailingHandlers(options?) {
    const { messenger } = setUp();
    messenger.listen(new Referee());
    messenger.on(BallKicked, playSound, options);
    return messenger;
  }

  test.each(['send', 'retain'])('under %s', (method) => {
    expect(thrownBy(() => withFailingHandlers()[method](new BallKicked())).message).toBe(BOTH);
  });

  test.each([false, true])('under sendAsync, with serial %s', async (serial) => {
    const sent = withFailingHandlers().sendAsync(new BallKicked(), { serial });
    expect((await rejectionOf(sent)).message).toBe(BOTH);
  });

  test('for a handler that has ended by then', () => {
    const messenger = withFailingHandlers({ once: true });
    expect(thrownBy(() => messenger.send(new BallKicked())).message).toBe(BOTH);
  });

  test('at every send of a route that stays the same', () => {
    const { messenger } = setUp();
    messenger.on(Whistle, playSound);
    messenger.on(Whistle, throwing('second'));
    const texts = Array.from(
      { length: 20 },
      () => thrownBy(() => messenger.send(new Whistle())).message,
    );
    expect([...new Set(texts)]).toEqual([
      '2 errors in handlers of Whistle (playSound, (anonymous)). The first: No speaker',
    ]);
  });

  test('under requestAll', () => {
    const { messenger } = setUp();
    messenger.respond(GetScore, playSound);
    messenger.respond(GetScore, playSound, { once: true });
    expect(thrownBy(() => messenger.requestAll(new GetScore())).message).toBe(
      '2 errors in handlers of GetScore (playSound). The first: No speaker',
    );
  });
});

test('the error of a thousand handlers is short, and has every error', () => {
  const { messenger } = setUp();
  for (let index = 0; index < 1000; index++) {
    const handler = throwing(new Error('x'.repeat(10_000)));
    messenger.on(Whistle, Object.defineProperty(handler, 'name', { value: `h${index}` }));
  }
  const { message, errors } = thrownBy(() => messenger.send(new Whistle()));
  expect(message).toBe(
    `1000 errors in handlers of Whistle (h0, h1, h2, h3, h4, ...). The first: ${'x'.repeat(300)}`,
  );
  expect(errors).toHaveLength(1000);
});

test('the error of nested sends quotes the innermost error', () => {
  const { messenger } = setUp();
  const kick = () => messenger.send(new BallKicked());
  messenger.on(Whistle, kick);
  messenger.on(Whistle, kick);
  messenger.listen(new Referee());
  messenger.on(BallKicked, playSound);
  const { message, errors } = thrownBy(() => messenger.send(new Whistle()));
  expect([message, errors[0].message]).toEqual([
    '2 errors in handlers of Whistle (kick). The first: No whistle',
    BOTH,
  ]);
});

test('an error or a listener that cannot be read loses no error', () => {
  const { messenger } = setUp({ onWarning() {} });
  const odd = Object.defineProperty(throwing(1), 'name', { get: throwing(new Error('No name')) });
  const unreadable = Object.defineProperty({}, 'message', { get: throwing(new Error('No text')) });
  messenger.on(Whistle, throwing(unreadable));
  messenger.on(Whistle, odd);
  const { errors } = thrownBy(() => messenger.send(new Whistle()));
  expect([errors[0] === unreadable, errors.length]).toEqual([true, 2]);
});

test('the errors of a flush and of a replay say where they come from', () => {
  const { messenger } = setUp();
  const queue = new MessageQueue(messenger);
  queue.schedule(playSound);
  queue.schedule(playSound);
  messenger.retain(new Whistle());
  messenger.retain(new BallKicked());
  const replay = () => messenger.on([Whistle, BallKicked], playSound, { replay: true });
  expect([thrownBy(() => queue.flush()).message, thrownBy(replay).message]).toEqual([
    '2 errors in the messages and tasks of a queue. The first: No speaker',
    '2 errors in a replay of retained messages. The first: No speaker',
  ]);
});
