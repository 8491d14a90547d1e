import { Message } from 'boo-messenger';
import {
  BallKicked,
  expectError,
  GetHomeScore,
  GetScore,
  rejectionOf,
  throwing,
  Whistle,
} from '../../support/fixtures.js';
import { useNats } from '../../support/nats.js';
import { Data, expectExtras, extras, until } from '../../support/wire.js';

const { connected, localPeer } = useNats();
const types = [GetScore, BallKicked];
const asker = (options?) => localPeer({ types, asks: GetScore }, options);

async function answerer(responder, options?) {
  const made = await localPeer({ types: GetScore, answers: GetScore }, options);
  if (responder) made.messenger.respond(GetScore, responder);
  return made;
}

describe.each(['cbor', 'json'])('in %s', (encoding) => {
  test('a queue group shares the requests of a family', async () => {
    await Promise.all(
      ['a', 'b'].map((name) => answerer(async ({ n }) => [name, n], { queue: 'q' })),
    );
    const { messenger } = await asker({ encoding });
    const ask = (n) => messenger.requestAsync(Object.assign(new GetHomeScore(), { n }));
    const numbers = Array.from({ length: 200 }, (_, n) => n);
    const replies = await Promise.all(numbers.map(ask));
    expect(replies.map(([, n]) => n)).toEqual(numbers);
    expect(new Set(replies.map(([name]) => name))).toEqual(new Set(['a', 'b']));
  });

  test("a responder's error arrives without its stack trace", async () => {
    await answerer(throwing(new RangeError('No\r\nscore é')));
    const error = await rejectionOf(
      (await asker({ encoding })).messenger.requestAsync(new GetScore()),
    );
    expect([error instanceof RangeError, error.stack]).toEqual([true, 'RangeError: No\r\nscore é']);
  });

  test('nobody is NO_RESPONDER, though another listens to the whole prefix', async () => {
    const { messenger } = await asker({ encoding });
    await localPeer({ types: Message });
    expectError(await rejectionOf(messenger.requestAsync(new GetScore())), 'NO_RESPONDER');
    await answerer(undefined, { queue: 'q' });
    expectError(await rejectionOf(messenger.requestAsync(new GetScore())), 'NO_RESPONDER');
  });

  test('the prefixes app and app.test are kept apart, and a link does not hear itself', async () => {
    const [app, inner] = await Promise.all(
      ['app', 'app.test'].map((prefix) =>
        localPeer({ types: [Message, Whistle] }, { prefix, encoding }),
      ),
    );
    const other = await localPeer({ types: Whistle }, { prefix: 'app.test' });
    inner.messenger.send(new Whistle());
    await until(() => other.heard.length);
    await Promise.all([app.link.close(), inner.link.close()]);
    expect([app.heard.length, inner.heard.length, app.errors]).toEqual([0, 1, []]);
  });
});

test('an Error in a field crosses, without its stack trace', async () => {
  const [a, b] = await Promise.all([1, 2].map(() => localPeer({ types: Data })));
  a.messenger.send(new Data(extras()));
  await until(() => b.heard.length);
  expectExtras(b.heard[0]);
  expect(b.heard[0].error.cause.stack).toBe('Error: Wind');
});

describe('a bare NATS client that speaks JSON', () => {
  const subject = '_ASK.boo.Request.GetScore._';

  test('sends and receives messages', async () => {
    const [bare, ours] = [await connected(), await asker({ encoding: 'json' })];
    const texts = [];
    bare.subscribe('boo.Ball.>', { callback: (_, message) => texts.push(message.string()) });
    bare.publish('boo.Ball.BallKicked._', '{"player":"Bo"}');
    await until(() => ours.heard.length);
    ours.messenger.send(new BallKicked('Ada'));
    await until(() => texts.length === 2);
    expect([ours.heard[0], texts[1]]).toStrictEqual([new BallKicked('Bo'), '{"player":"Ada"}']);
  });

  test('asks', async () => {
    const bare = await connected();
    const { errors } = await answerer(({ team }) =>
      team ? { $boo: team } : throwing(new Error('Which team?'))(),
    );
    expect((await bare.request(subject, '{"team":"Reds"}')).json()).toEqual({ $boo: 'Reds' });
    const failure = await bare.request(subject, '{}');
    expect([failure.headers.get('Nats-Service-Error'), failure.json()]).toEqual([
      'Which team?',
      { name: 'Error', message: 'Which team?' },
    ]);
    expect([(await bare.request(subject, 'junk')).json().code, errors.length]).toEqual([
      'MALFORMED',
      1,
    ]);
  });

  test('answers', async () => {
    const bare = await connected();
    const replies = ['{"goals', ' 3\r\n'];
    bare.subscribe(subject, { callback: (_, request) => request.respond(replies.pop()) });
    await bare.flush();
    const { messenger } = await asker({ encoding: 'json' });
    expect(await messenger.requestAsync(new GetScore())).toBe(3);
    expectError(await rejectionOf(messenger.requestAsync(new GetScore())), 'MALFORMED');
  });
});
