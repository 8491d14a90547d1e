// Members of one consumer that list different classes, as they do during a deploy.
import { setTimeout as sleep } from 'node:timers/promises';
import { deliveryOf } from 'boo-messenger/jetstream';
import {
  BallKicked,
  BallMessage,
  classNamed,
  expectError,
  gate,
  PenaltyKicked,
  rejectionOf,
  throwing,
  Whistle,
} from '../../support/fixtures.js';
import { attemptsOf, codesOf, playersOf, upTo, useLinks } from '../../support/jetstream.js';
import { until } from '../../support/wire.js';

const { js, sender, reader, store, storedCount, drained, letters } = useLinks();

const OLD = [BallKicked];
const WITH_SUBCLASS = [BallKicked, PenaltyKicked];
const WITH_FAMILY = [BallKicked, Whistle];

async function member(types, options?) {
  const made = reader({ maxAttempts: 1, ...options }, { types });
  made.messenger.on(types, () => {});
  await made.link.ready;
  return made;
}

const penalties = (count) => upTo(count).map((n) => new PenaltyKicked(n));
const sorted = (numbers) => numbers.sort((a, b) => a - b);
const consumerInfo = () => js.manager.consumers.info('boo', 'readers');
const configOf = async () => (await consumerInfo()).config;

test('a new subclass goes only to the member that lists it, once and at no cost', async () => {
  const olds = [await member(OLD), await member(OLD), await member(OLD)];
  const current = await member(WITH_SUBCLASS);
  current.messenger.on(PenaltyKicked, () => sleep(5));
  await store(...penalties(40));
  await drained();
  expect([sorted(playersOf(current)), new Set(attemptsOf(current))]).toEqual([
    upTo(40),
    new Set([1]),
  ]);
  expect([olds.flatMap(playersOf), olds.flatMap(codesOf), await letters()]).toEqual([[], [], []]);
  await current.link.close();
  // Nothing was copied, and of the notes only the record of classes is left.
  expect([await storedCount(), await storedCount('boo-notes')]).toEqual([40, 1]);
});

test('a subclass that no member lists is still taken as its ancestor', async () => {
  const made = await member(OLD);
  await store(...penalties(1));
  await drained();
  expect(made.heard.map(({ constructor }) => constructor)).toEqual([BallKicked]);
});

test('an unlisted class goes to the member with its nearest ancestor', async () => {
  const [old, current] = [await member(OLD), await member(WITH_SUBCLASS)];
  const Retaken = classNamed('Retaken', PenaltyKicked);
  await store(...upTo(6).map((n) => new Retaken(n)));
  await drained();
  expect([old.heard.length, current.heard.length]).toEqual([0, 6]);
});

test.each([['oldest'], ['new'], [new Date(0)]])(
  'a new family widens a consumer that began at %p, and nothing is lost or comes again',
  async (start) => {
    const old = await member(OLD, { start });
    await store('before');
    await drained();
    const current = await member(WITH_FAMILY);
    await store(...upTo(20).flatMap((n) => [new Whistle(), new BallKicked(n)]));
    await drained();
    const kicks = [...old.heard, ...current.heard].filter((each) => each instanceof BallKicked);
    expect([kicks.length, current.heard.filter((each) => each instanceof Whistle).length]).toEqual([
      21, 20,
    ]);
    expect(await letters()).toEqual([]);
  },
);

test('the old version starts again after a deploy, and narrows nothing', async () => {
  await member(WITH_FAMILY);
  const before = await configOf();
  await member(OLD);
  expect(await configOf()).toEqual(before);
});

test('versions that start together each get their own classes', async () => {
  const classes = upTo(5).map((n) => classNamed(`Kind${n}`));
  const members = await Promise.all(classes.map((type) => member([type])));
  const { messenger } = sender(undefined, { types: classes });
  for (const Kind of classes) await messenger.sendAsync(new Kind());
  await drained();
  expect(members.map(({ heard }) => heard.length)).toEqual([1, 1, 1, 1, 1]);
});

test('a consumer may list 1,000 classes', async () => {
  const classes = upTo(1000).map((n) => classNamed(`AKickWithALongName${n}`, BallKicked));
  const [old, current] = [await member(OLD), await member([BallKicked, ...classes])];
  await store(...classes.slice(-4).map((Kind) => new Kind()));
  await drained();
  expect([old.heard.length, current.heard.length]).toEqual([0, 4]);
});

test('failures count as usual between the hand-overs', async () => {
  await Promise.all([member(OLD), member(OLD)]);
  const current = await member(WITH_SUBCLASS, { maxAttempts: 3 });
  current.messenger.on(PenaltyKicked, throwing(new Error('Saved')));
  await store(...penalties(1));
  await drained();
  expect([attemptsOf(current), await letters()]).toMatchObject([[1, 2, 3], [{ attempts: 3 }]]);
});

test('a message waits for a member that restarts', async () => {
  await member(OLD);
  await (await member(WITH_SUBCLASS)).link.close();
  await store(...penalties(3));
  // Nine deliveries of three messages: the old member keeps giving them back.
  await until(async () => (await consumerInfo()).delivered.consumer_seq >= 9);
  const again = await member(WITH_SUBCLASS);
  await drained();
  expect([attemptsOf(again), await letters()]).toEqual([[1, 1, 1], []]);
});

test('after a roll-back it becomes a dead letter, but not while a member is only busy', async () => {
  const busy = gate();
  await Promise.all([member(OLD), member(OLD, { consumer: 'busy' })]);
  const slow = await member(WITH_SUBCLASS, { consumer: 'busy' });
  slow.messenger.on(PenaltyKicked, () => busy.promise);
  await (await member([...WITH_SUBCLASS, Whistle])).link.close();
  await store(...penalties(3), new Whistle());
  await drained();
  const dead = await letters();
  expect(dead.map(({ attempts }) => attempts)).toEqual([0, 0, 0, 0]);
  expect(dead[0].error.message).toContain('narrow the consumer');

  busy.open();
  await drained('busy');
  expect([slow.heard.length, await letters('busy')]).toEqual([3, []]);

  const mended = await member([...WITH_SUBCLASS, Whistle]);
  for (const letter of dead) await letter.retry();
  await drained();
  expect(mended.heard.map((each) => deliveryOf(each).id).sort()).toEqual(
    dead.map(({ id }) => id).sort(),
  );
});

test('a consumer is narrowed as the docs say', async () => {
  await (await member([...WITH_SUBCLASS, Whistle])).link.close();
  const old = await member(OLD);
  await js.manager.streams.purge('boo-notes', { filter: '_BOO.boo.notes.readers.classes' });
  await js.manager.consumers.update('boo', 'readers', {
    description: 'boo-messenger takes in: Ball.BallKicked',
  });
  await store(new Whistle(), ...penalties(1));
  await until(() => old.heard.length === 1);
  await drained();
  expect(await letters()).toEqual([]);
});

test('a consumer that is made again forgets the classes of the deleted one', async () => {
  await (await member(WITH_SUBCLASS)).link.close();
  await js.manager.consumers.delete('boo', 'readers');
  const old = await member(OLD);
  await store(...penalties(1));
  await drained();
  expect(old.heard).toHaveLength(1);
});

test("somebody else's consumer is shared by subclasses, but never widened", async () => {
  await sender().link.ready;
  await js.manager.consumers.add('boo', {
    durable_name: 'readers',
    ack_policy: 'explicit',
    filter_subject: 'boo-stored.Ball.BallKicked.>',
  });
  const before = await configOf();
  const [old, current] = [await member(OLD), await member(WITH_SUBCLASS)];
  await store(...penalties(6));
  await drained();
  for (const types of [WITH_FAMILY, [BallMessage]])
    expectError(await rejectionOf(member(types)), 'STREAM_MISMATCH', 'filter_subject');
  expect([old.heard.length, current.heard.length, await configOf()]).toEqual([0, 6, before]);
});
