import { UnhandledMessage } from 'boo-messenger';
import {
  expectRefusal,
  rejectionOf,
  setUpWatched,
  throwing,
  tick,
  Whistle,
} from '../support/fixtures.js';

test.each([false, true])(
  'with serial %p, errors reject in place of going to onError',
  async (serial) => {
    const { messenger, errors, log, note } = setUpWatched();
    messenger.on(Whistle, () => tick().then(throwing('async')));
    messenger.on(Whistle, throwing('plain'));
    messenger.on(Whistle, throwing('scheduled'), { scheduler: queueMicrotask });
    messenger.on(Whistle, note('never'), { filter: throwing('filter') });
    messenger.on(Whistle, note('ran'));
    const error = await rejectionOf(messenger.sendAsync(new Whistle(), { serial, rethrow: true }));
    expect([error.errors, errors, log]).toEqual([
      ['async', 'plain', 'scheduled', 'filter'],
      [],
      ['ran'],
    ]);
  },
);

test('middleware sees the failure, and can try again', async () => {
  const { messenger, errors, log } = setUpWatched();
  messenger.use((_, next) => next().catch(next));
  messenger.on(Whistle, async () => log.push('tried') === 1 && throwing('first')());
  expect(await messenger.sendAsync(new Whistle(), { rethrow: true })).toBe(true);
  expect([log, errors]).toEqual([['tried', 'tried'], []]);
});

test('it covers the UnhandledMessage, but not what a handler sends', async () => {
  const { messenger, errors } = setUpWatched();
  messenger.on(UnhandledMessage, throwing('strict'));
  expect(await rejectionOf(messenger.sendAsync(new Whistle(), { rethrow: true }))).toBe('strict');
  messenger.on(Whistle, () => messenger.sendAsync(new Whistle()), { once: true });
  expect(await messenger.sendAsync(new Whistle(), { rethrow: true })).toBe(true);
  expect(errors.map(({ error }) => error)).toEqual(['strict']);
});

test('it must be true or false', () => {
  const { messenger } = setUpWatched();
  expectRefusal(
    () => messenger.sendAsync(new Whistle(), { rethrow: 1 }),
    'BAD_OPTION',
    '"rethrow" of sendAsync',
  );
});
