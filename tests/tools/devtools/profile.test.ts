// What `profile` tells the console. tests/end-to-end/tracing.test.ts has what Chromium makes of it.
import { Messenger } from 'boo-messenger';
import { profile } from 'boo-messenger/devtools';
import {
  BallKicked,
  BallMessage,
  expectRefusal,
  gate,
  GetScore,
  setUpWatched,
  throwing,
  tick,
  Whistle,
} from '../../support/fixtures.js';

const original = console.timeStamp;
let entries;
beforeEach(() => {
  entries = [];
  console.timeStamp = (label, start, end, track, _, color) =>
    entries.push({ label, start, end, track, color });
});
afterEach(() => (console.timeStamp = original));

const labels = () => entries.map(({ label }) => label);

class Referee {
  onMsgBall() {}
}

test("each handler is an entry inside its send's, on one track", () => {
  const messenger = new Messenger();
  messenger.listen(new Referee());
  profile(messenger);
  const before = performance.now();
  messenger.send(new BallKicked());
  const [handler, send] = entries;
  expect(entries).toMatchObject([
    { label: 'Referee.onMsgBall (BallKicked)', track: 'boo-messenger', color: 'primary' },
    { label: 'send BallKicked', track: 'boo-messenger' },
  ]);
  const times = [before, send.start, handler.start, handler.end, send.end, performance.now()];
  expect(times).toEqual([...times].sort((a, b) => a - b));
});

test('a handler that throws is red, and a responder and a once are shown too', () => {
  const { messenger } = setUpWatched();
  profile(messenger);
  messenger.on(Whistle, throwing(new Error('No')), { once: true, owner: new Referee() });
  messenger.respond(GetScore, function count() {});
  messenger.send(new Whistle());
  messenger.request(new GetScore());
  expect(entries.map(({ label, color }) => [label, color === 'error'])).toEqual([
    ['Referee (Whistle)', true],
    ['send Whistle', false],
    ['count (GetScore)', false],
    ['send GetScore', false],
  ]);
});

test('an async handler is shown until it awaits, and a scheduled one when it runs', async () => {
  const messenger = new Messenger();
  profile(messenger);
  messenger.on(Whistle, async function load() {
    await gate().promise;
  });
  messenger.on(Whistle, function draw() {}, { scheduler: queueMicrotask });
  const dropped = messenger.on(Whistle, function gone() {}, { scheduler: queueMicrotask });
  messenger.send(new Whistle());
  dropped.unsubscribe();
  await tick();
  expect(labels()).toEqual(['load (Whistle)', 'send Whistle', 'draw (Whistle)']);
});

test('it shows the families in types, on channels too, once each, and while it is active', () => {
  const messenger = new Messenger();
  const early = messenger.channel('early');
  const profiles = [1, 2].map(() => profile(messenger, { types: BallMessage }));
  for (const each of [messenger, early, messenger.channel('late')]) each.send(new BallKicked());
  messenger.send(new Whistle());
  profiles[0].unsubscribe();
  profiles[1].pause();
  early.send(new BallKicked());
  expect(labels()).toEqual(Array(3).fill('send BallKicked'));
});

test('where the console has no timeStamp, messages are still delivered', () => {
  const { messenger, note, log } = setUpWatched();
  console.timeStamp = undefined;
  profile(messenger);
  messenger.on(Whistle, note('heard'));
  expect([messenger.send(new Whistle()), log]).toEqual([true, ['heard']]);
});

test('misuse is refused', () => {
  expectRefusal(() => profile({}), 'BAD_ARGUMENT', 'a Messenger');
  expectRefusal(() => profile(new Messenger(), { type: Whistle }), 'BAD_OPTION', 'types');
});
