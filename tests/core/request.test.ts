import { Message, RequestMessage, UnhandledMessage } from 'boo-messenger';
import {
  expectRefusal,
  GetHomeScore,
  GetScore,
  setUp,
  setUpWatched,
  throwing,
  thrownBy,
  Whistle,
} from '../support/fixtures.js';

test('request asks the nearest class with a responder, and no ordinary handler', () => {
  const { messenger, log, note } = setUp();
  messenger.on([Message, UnhandledMessage], note('handler'));
  messenger.respond(RequestMessage, () => 0, { priority: 9 });
  expect(messenger.request(new GetHomeScore())).toBe(0);
  messenger.respond(GetScore, () => 3);
  messenger.respond(GetHomeScore, () => undefined);
  expect([GetScore, GetHomeScore].map((Type) => messenger.request(new Type()))).toEqual([
    3,
    undefined,
  ]);
  expect(log).toEqual([]);
});

test('none is an error, and so are several at the nearest class, before any has run', () => {
  const { messenger, log, note } = setUp();
  const ask = () => messenger.request(new GetHomeScore());
  expectRefusal(ask, 'NO_RESPONDER', 'GetHomeScore', 'respond');
  messenger.respond(GetScore, note('a'), { once: true });
  messenger.respond(GetScore, note('b'));
  expectRefusal(ask, 'SEVERAL_RESPONDERS', 'GetHomeScore has 2', 'requestAll');
  expect(log).toEqual([]);
});

test('paused, filtered-out, exact, spent and ended responders do not count', () => {
  const { messenger } = setUp();
  const owner = {};
  messenger.respond(GetScore, () => 'ancestor');
  messenger.respond(GetScore, () => 'exact', { exact: true });
  messenger.respond(GetHomeScore, () => 'paused').pause();
  messenger.respond(GetHomeScore, () => 'filtered', { filter: () => false });
  messenger.respond(GetHomeScore, () => 'aborted', { signal: AbortSignal.abort() });
  messenger.respond(GetHomeScore, () => 'owned', { owner });
  messenger.respond(GetHomeScore, () => 'once', { once: true });
  messenger.stopListening(owner);
  expect([1, 2].map(() => messenger.request(new GetHomeScore()))).toEqual(['once', 'ancestor']);
});

test("a responder that another's filter has just ended does not count", () => {
  const { messenger } = setUp();
  messenger.respond(GetScore, () => 'ancestor');
  const ended = messenger.respond(GetHomeScore, () => 'ended');
  messenger.respond(GetHomeScore, () => 'filtered', { filter: () => ended.unsubscribe() });
  expect(messenger.request(new GetHomeScore())).toBe('ancestor');
});

test('requestAll asks ancestors too, in delivery order', () => {
  const { messenger } = setUp();
  expect(messenger.requestAll(new GetHomeScore())).toEqual([]);
  messenger.respond(GetScore, () => 3);
  messenger.respond(GetHomeScore, () => 2);
  messenger.respond(GetHomeScore, () => 0).pause();
  messenger.respond(GetScore, () => 1, { priority: 1 });
  expect(messenger.requestAll(new GetHomeScore())).toEqual([1, 2, 3]);
});

test("a responder's error goes to the caller, after the others have run", () => {
  const { messenger, errors, log, note } = setUpWatched();
  messenger.respond(GetHomeScore, throwing('bad'));
  messenger.respond(GetScore, note('ran'));
  expect(thrownBy(() => messenger.request(new GetHomeScore()))).toBe('bad');
  expect(thrownBy(() => messenger.requestAll(new GetHomeScore()))).toBe('bad');
  expect([errors, log]).toEqual([[], ['ran']]);
});

test('past maxDepth, requestAll asks no further responder', () => {
  const { messenger, log, note } = setUp({ maxDepth: 3 });
  messenger.respond(GetScore, () => messenger.requestAll(new GetScore()));
  messenger.respond(GetScore, note('late'));
  expectRefusal(() => messenger.requestAll(new GetScore()), 'MAX_DEPTH');
  expect(log).toEqual([]);
});

test('an async reply is the promise itself', () => {
  const { messenger } = setUp();
  const reply = Promise.resolve(3);
  messenger.respond(GetScore, () => reply);
  expect(messenger.request(new GetScore())).toBe(reply);
});

test('only a RequestMessage can be asked or answered', () => {
  const { messenger } = setUp();
  expectRefusal(
    () => messenger.request(new Whistle()),
    'NOT_A_REQUEST',
    'Whistle',
    'RequestMessage',
  );
  expectRefusal(() => messenger.respond(Whistle, () => 3), 'NOT_A_REQUEST');
});
