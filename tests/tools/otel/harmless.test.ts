// What the behaviour suite, which also runs with `instrument` on, cannot show.
import { SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import {
  expectError,
  gate,
  GetScore,
  rejectionOf,
  setUp,
  setUpWatched,
  throwing,
  tick,
  Whistle,
} from '../../support/fixtures.js';
import { called, makeSdk, useSdk } from '../../support/otel.js';
import { unhandledDuring } from '../../support/rejections.js';

const sdk = useSdk();
const broken = new Error('Broken.');
const fail = throwing(broken);

async function expectDeliveries({ messenger, note, log }) {
  messenger.on(Whistle, note('sync'));
  messenger.on(Whistle, async () => note('async')());
  messenger.respond(GetScore, () => 3);
  const unhandled = await unhandledDuring(async () => {
    log.push(messenger.send(new Whistle()), await messenger.sendAsync(new Whistle()));
    log.push(messenger.request(new GetScore()));
  });
  expect([log, unhandled]).toEqual([['sync', 'async', 'sync', 'async', true, true, 3], []]);
}

describe('a send goes on, with one warning', () => {
  const withProcessor = (methods) => ({
    tracerProvider: makeSdk({ spanProcessors: [{ onStart() {}, onEnd() {}, ...methods }] })
      .tracerProvider,
  });

  test.each([
    ['attributes throws', { attributes: fail }, '"attributes"'],
    ['attributes is async', { attributes: async () => fail() }, 'cannot be async'],
    ['attributes gives a text', { attributes: () => 'id' }, 'Expected an object'],
    ['a processor throws at the start', withProcessor({ onStart: fail }), 'SDK'],
    ['a processor throws at the end', withProcessor({ onEnd: fail }), 'SDK'],
    ['the meters throw', { meterProvider: { getMeter: fail } }, 'Broken.'],
  ])('where %s', async (_, options, text) => {
    const parts = setUpWatched();
    sdk.watch(parts.messenger, options);
    await expectDeliveries(parts);
    expect([parts.errors, parts.warnings.length]).toEqual([[], 1]);
    expectError(parts.warnings[0], 'TRACE_FAILED', text);
  });
});

test('an exporter that throws breaks no send', async () => {
  const exporter = { export: jest.fn(fail) };
  const parts = setUp();
  makeSdk({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).watch(parts.messenger);
  await expectDeliveries(parts);
  expect(exporter.export).toHaveBeenCalledTimes(8);
});

test('nor does an onWarning that throws', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const parts = setUp({ onWarning: fail });
  sdk.watch(parts.messenger, { attributes: fail });
  await expectDeliveries(parts);
  expect(warn.mock.calls).toEqual([[broken, broken]]);
  warn.mockRestore();
  expect(sdk.spans).toHaveLength(8);
});

describe('without onError', () => {
  function watched() {
    const { messenger } = setUp();
    sdk.watch(messenger);
    return messenger;
  }

  test.each([
    ['send', 'on', async () => fail()],
    ['send', 'on', () => Promise.reject(broken)],
    ['sendAsync', 'on', async () => fail()],
    ['request', 'respond', async () => fail()],
    ['requestAll', 'respond', async () => fail()],
    ['requestAsync', 'respond', () => Promise.reject(broken)],
  ])(
    'a rejection under a %s that nobody awaits stays one unhandled rejection',
    async (way, subscribe, handler) => {
      const messenger = watched();
      messenger[subscribe](GetScore, handler);
      expect(await unhandledDuring(() => void messenger[way](new GetScore()))).toEqual(['Broken.']);
      expect(sdk.tree()[1]).toContain('failed: Error');
    },
  );

  test("an async responder's rejection is none if its caller has caught it", async () => {
    const messenger = watched();
    messenger.respond(GetScore, async () => fail());
    const ask = async () =>
      expect(await rejectionOf(messenger.request(new GetScore()))).toBe(broken);
    expect(await unhandledDuring(ask)).toEqual([]);
  });

  test('a promise that a responder keeps reaches its caller as it is', () => {
    const messenger = watched();
    const { promise } = gate();
    messenger.respond(GetScore, () => promise);
    expect(messenger.request(new GetScore())).toBe(promise);
  });

  test('a lazy thenable is not started, and a reply that allows no reading is not read', async () => {
    const messenger = watched();
    const then = jest.fn();
    class LazyPromise extends Promise {}
    LazyPromise.prototype.then = then;
    for (const reply of [{ then }, new LazyPromise(() => {}), new Proxy({}, { get: fail })]) {
      messenger.respond(GetScore, () => reply, { once: true });
      expect(messenger.request(new GetScore()) === reply).toBe(true);
    }
    await tick();
    expect(then).not.toHaveBeenCalled();
  });

  test("a lazy thenable that is awaited runs once, inside its responder's span", async () => {
    const messenger = watched();
    const query = { then: (resolve) => sdk.inSpan('query', () => resolve(3)) };
    messenger.respond(
      GetScore,
      called('board', () => query),
    );
    expect(await messenger.requestAsync(new GetScore())).toBe(3);
    expect(sdk.tree()).toEqual(['send GetScore', '  process GetScore, board', '    query']);
  });
});

test.each([
  ['resolves', (resolve) => resolve()],
  ['rejects', (_, reject) => reject(broken)],
  ['throws', fail],
])("a scheduled handler's thenable that %s takes as many turns as without", async (_, then) => {
  async function turnsTaken(isWatched) {
    const { messenger } = setUpWatched();
    if (isWatched) sdk.watch(messenger);
    messenger.on(Whistle, () => ({ then }), { scheduler: queueMicrotask });
    let [turns, isDone] = [0, false];
    void messenger.sendAsync(new Whistle(), { serial: true }).then(() => (isDone = true));
    while (!isDone) await turns++;
    return turns;
  }
  expect(await turnsTaken(true)).toBe(await turnsTaken(false));
  expect(sdk.spans.map((span) => span.ended)).toEqual([true, true]);
});
