import { metrics, SpanKind, trace as traceApi } from '@opentelemetry/api';
import { Messenger, responds, STOP, stream, UnhandledMessage } from 'boo-messenger';
import { profile, trace } from 'boo-messenger/devtools';
import { jit } from 'boo-messenger/jit';
import { instrument } from 'boo-messenger/otel';
import {
  BallInGoal,
  BallKicked,
  BallMessage,
  expectRefusal,
  gate,
  GetScore,
  rejectionOf,
  setUp,
  setUpWatched,
  throwing,
  thrownBy,
  tick,
  Whistle,
} from '../../support/fixtures.js';
import { called, exceptionsOf, HANDLER, idOf, makeSdk, useSdk } from '../../support/otel.js';

const sdk = useSdk();

function watched(options?) {
  const parts = setUpWatched();
  return { ...parts, subscription: sdk.watch(parts.messenger, options) };
}

describe('spans', () => {
  test('a send is a producer, and each handler a consumer below it that links to it', () => {
    const { messenger } = watched();
    class Referee {
      onMsgBall() {}
    }
    messenger.listen(new Referee());
    messenger.send(new BallKicked('Ada'));
    const [send, process] = sdk.spans;
    const common = {
      'messaging.system': 'boo-messenger',
      'messaging.destination.name': 'BallKicked',
      'messaging.boo_messenger.via': 'send',
    };
    const operation = (name) => ({
      'messaging.operation.name': name,
      'messaging.operation.type': name,
    });
    expect(sdk.tree()).toEqual(['send BallKicked', '  process BallKicked, Referee.onMsgBall']);
    expect([send.kind, process.kind]).toEqual([SpanKind.PRODUCER, SpanKind.CONSUMER]);
    expect(send.attributes).toEqual({ ...common, ...operation('send') });
    expect(process.attributes).toEqual({
      ...common,
      ...operation('process'),
      [HANDLER]: 'Referee.onMsgBall',
    });
    expect(process.links.map((link) => link.context.spanId)).toEqual([idOf(send)]);
  });

  test.each(['send', 'sendAsync', 'retain', 'request', 'requestAsync', 'requestAll'])(
    '%s has them, and what the handler does is below its span',
    async (way) => {
      const { messenger } = watched();
      const subscribe = way.startsWith('request') ? 'respond' : 'on';
      messenger[subscribe](
        GetScore,
        called('count', () => sdk.inSpan('query', () => 3)),
      );
      await sdk.inSpan('click', () => messenger[way](new GetScore()));
      expect(sdk.tree()).toEqual([
        'click',
        '  send GetScore',
        '    process GetScore, count',
        '      query',
      ]);
      expect(sdk.spans[1].attributes['messaging.boo_messenger.via']).toBe(way);
    },
  );

  test.each(['send', 'sendAsync', 'request', 'requestAsync'])(
    "under %s a handler's span ends with its promise, and the send's when its caller has the outcome",
    async (way) => {
      const { messenger } = watched();
      const { promise, open } = gate();
      messenger[way.startsWith('request') ? 'respond' : 'on'](GetScore, () => promise);
      const outcome = messenger[way](new GetScore());
      await tick();
      expect(sdk.spans.map((span) => span.ended)).toEqual([!way.endsWith('Async'), false]);
      open();
      await outcome;
      await tick();
      expect(sdk.spans.map((span) => span.ended)).toEqual([true, true]);
    },
  );

  test("an owner's functions are told apart by their names", () => {
    const { messenger } = watched();
    const owner = new (class Cart {})();
    messenger.on(Whistle, called('add'), { owner });
    messenger.on(Whistle, () => {}, { owner });
    messenger.send(new Whistle());
    expect(sdk.spans.map((span) => span.attributes[HANDLER])).toEqual([
      undefined,
      'Cart.add',
      'Cart',
    ]);
  });

  test('a handler that does not run has none: filtered, stopped, dropped while it waited, or a stream', () => {
    const { messenger } = watched();
    const tasks = [];
    stream(messenger, Whistle);
    messenger.on(Whistle, called('filtered'), { filter: () => false });
    const late = messenger.on(Whistle, called('late'), { scheduler: (task) => tasks.push(task) });
    messenger.on(
      Whistle,
      called('dialog', () => STOP),
    );
    messenger.on(Whistle, called('stopped'));
    messenger.send(new Whistle());
    late.unsubscribe();
    tasks[0]();
    expect(sdk.tree()).toEqual(['send Whistle', '  process Whistle, dialog']);
  });

  test('a replay is in the trace of whoever subscribes, and a notice in that of its message', () => {
    const { messenger } = watched();
    messenger.on(UnhandledMessage, called('notice'));
    messenger.retain(new Whistle());
    sdk.inSpan('mount', () => messenger.on(Whistle, called('view'), { replay: true }));
    expect(sdk.tree()).toEqual([
      'send Whistle',
      '  send Unhandled',
      '    process Unhandled, notice',
      'mount',
      '  send Whistle',
      '    process Whistle, view',
    ]);
  });

  test('trace, profile and jit can be on too', () => {
    const messenger = jit(new Messenger(), { threshold: 0 });
    messenger.on(Whistle, called('stop'));
    for (let count = 0; count < 20; count++) messenger.send(new Whistle());
    const record = trace(messenger);
    sdk.watch(messenger);
    profile(messenger);
    messenger.send(new Whistle());
    expect(sdk.tree()).toEqual(['send Whistle', '  process Whistle, stop']);
    expect(record.entries.map(({ handlers }) => handlers[0].outcome)).toEqual(['ran']);
  });
});

describe('errors', () => {
  const rejecting = (error) => async () => throwing(error)();

  test.each([
    ['throws', throwing],
    ['rejects', rejecting],
  ])(
    "a handler that %s fails its own span, and not its neighbour's or the send's",
    async (_, failing) => {
      const { messenger, errors } = watched();
      messenger.on(Whistle, called('bad', failing(new RangeError('Offside'))));
      messenger.on(Whistle, called('good'));
      messenger.send(new Whistle());
      await tick();
      expect(sdk.tree()).toEqual([
        'send Whistle',
        '  process Whistle, bad, failed: RangeError',
        '  process Whistle, good',
      ]);
      expect(sdk.spans.map(exceptionsOf)).toEqual([[], ['Offside'], []]);
      expect([sdk.spans[1].status.message, errors.length]).toEqual(['Offside', 1]);
    },
  );

  test('a send whose caller gets the errors fails too, but has no copy of them', () => {
    const { messenger } = setUp();
    sdk.watch(messenger);
    messenger.on(Whistle, called('first', throwing('a text')));
    messenger.on(Whistle, called('second', throwing(undefined)));
    expect(thrownBy(() => messenger.send(new Whistle())).errors).toEqual(['a text', undefined]);
    expect(sdk.tree()).toEqual([
      'send Whistle, failed: AggregateError',
      '  process Whistle, first, failed: _OTHER',
      '  process Whistle, second, failed: _OTHER',
    ]);
    expect(sdk.spans.map(exceptionsOf)).toEqual([[], ['a text'], ['undefined']]);
  });

  test("a filter's and middleware's errors are the send's", () => {
    const { messenger } = watched();
    messenger.on(Whistle, () => {}, { filter: throwing(new TypeError('Filter')) });
    messenger.use(BallKicked, throwing(new Error('Middleware')));
    messenger.send(new Whistle());
    thrownBy(() => messenger.send(new BallKicked()));
    expect(sdk.tree()).toEqual([
      'send Whistle, failed: TypeError',
      'send BallKicked, failed: Error',
    ]);
    expect(sdk.spans.map(exceptionsOf)).toEqual([['Filter'], ['Middleware']]);
  });

  test('a request fails with no responder, at a timeout and at an abort, while its responder goes on', async () => {
    const { messenger } = watched();
    await rejectionOf(messenger.requestAsync(new GetScore()));
    messenger.respond(
      GetScore,
      called('slow', () => gate().promise),
    );
    await rejectionOf(messenger.requestAsync(new GetScore(), { timeout: 1 }));
    const controller = new AbortController();
    const asking = messenger.requestAsync(new GetScore(), { signal: controller.signal });
    controller.abort(new DOMException('Left', 'AbortError'));
    await rejectionOf(asking);
    expect(sdk.tree()).toEqual([
      'send GetScore, failed: NO_RESPONDER',
      'send GetScore, failed: TIMEOUT',
      '  process GetScore, slow, open',
      'send GetScore, failed: AbortError',
      '  process GetScore, slow, open',
    ]);
  });

  test("middleware's retry shows each try, and a send that succeeds in the end", async () => {
    const { messenger } = watched();
    let tries = 0;
    messenger.on(
      Whistle,
      called('save', async () => ++tries === 1 && throwing(new Error('Busy'))()),
    );
    messenger.use((_, next) => next().catch(next));
    await messenger.sendAsync(new Whistle(), { rethrow: true });
    expect(sdk.tree()).toEqual([
      'send Whistle',
      '  process Whistle, save, failed: Error',
      '  process Whistle, save',
    ]);
  });

  test('a loop fails its outermost send, and leaves no span open', () => {
    const { messenger } = watched();
    messenger.on(Whistle, () => messenger.send(new Whistle()));
    messenger.send(new Whistle());
    expect(sdk.tree().filter((line) => /failed|open/.test(line))).toEqual([
      'send Whistle, failed: MAX_DEPTH',
    ]);
  });
});

describe('options', () => {
  test('attributes is asked once for each send, and what it gives is on all its spans', () => {
    const attributes = jest.fn(({ player }) => ({ player, 'messaging.system': 'other' }));
    const { messenger } = watched({ attributes });
    messenger.on(BallKicked, () => {});
    messenger.send(new BallKicked('Bo'));
    expect(attributes).toHaveBeenCalledTimes(1);
    const wanted = { player: 'Bo', 'messaging.system': 'boo-messenger' };
    expect(sdk.spans.map((span) => span.attributes)).toMatchObject([wanted, wanted]);
  });

  test('classes outside types get no span, but the trace goes on through them', () => {
    const { messenger } = watched({ types: BallMessage });
    const tasks = [];
    messenger.on(
      BallKicked,
      called('pitch', () => messenger.send(new Whistle())),
    );
    messenger.on(Whistle, () => messenger.send(new BallInGoal()), {
      scheduler: (task) => tasks.push(task),
    });
    messenger.send(new BallKicked());
    tasks[0]();
    expect(sdk.tree()).toEqual([
      'send BallKicked',
      '  process BallKicked, pitch',
      '    send BallInGoal',
    ]);
  });

  test('it pauses, resumes and ends, and a handler that is at work still ends its span', async () => {
    const { messenger, subscription } = watched();
    const { promise, open } = gate();
    messenger.on(
      Whistle,
      called('slow', () => promise),
    );
    subscription.pause();
    messenger.send(new BallKicked());
    subscription.resume();
    messenger.send(new Whistle());
    subscription.unsubscribe();
    messenger.send(new BallInGoal());
    open();
    await tick();
    expect(sdk.tree()).toEqual(['send Whistle', '  process Whistle, slow']);
  });

  test('it ends with its messenger', () => {
    const { messenger, subscription } = watched();
    messenger.dispose();
    expect(subscription.closed).toBe(true);
    expectRefusal(() => instrument(messenger), 'DISPOSED');
  });

  test('of several, the newest that has the class makes the spans, so none is doubled', () => {
    const { messenger } = watched();
    const other = makeSdk();
    const newer = other.watch(messenger, { types: Whistle });
    messenger.send(new Whistle());
    messenger.send(new BallKicked());
    newer.unsubscribe();
    messenger.send(new Whistle());
    expect([other.tree(), sdk.tree()]).toEqual([
      ['send Whistle'],
      ['send BallKicked', 'send Whistle'],
    ]);
  });

  test('the global providers are used, even if they are registered later', async () => {
    const { messenger } = setUp();
    instrument(messenger);
    messenger.send(new BallKicked());
    traceApi.setGlobalTracerProvider(sdk.tracerProvider);
    metrics.setGlobalMeterProvider(sdk.meterProvider);
    messenger.send(new Whistle());
    traceApi.disable();
    metrics.disable();
    expect(sdk.tree()).toEqual(['send Whistle']);
    expect((await sdk.metrics())['messaging.client.sent.messages']).toMatchObject([{ value: 1 }]);
  });

  test.each([
    [{ types: undefined, tracerProvider: {} }, 'BAD_OPTION', 'TracerProvider'],
    [{ meterProvider: { getTracer() {} } }, 'BAD_OPTION', 'MeterProvider'],
    [{ attributes: { a: 1 } }, 'BAD_OPTION', 'a function'],
    [{ tracer: {} }, 'BAD_OPTION', 'tracerProvider'],
    [{ types: [Date] }, 'NOT_A_MESSAGE_CLASS', 'Date'],
  ])('%j is refused', (options, code, text) => {
    expectRefusal(() => instrument(new Messenger(), options), code, text);
  });
});

describe('metrics', () => {
  test('sends, deliveries and durations are counted, with no attribute of a message', async () => {
    const { messenger } = watched({ attributes: ({ player }) => ({ player }) });
    class Board {
      @responds(GetScore)
      async score() {
        await new Promise((resolve) => setTimeout(resolve, 30));
        throw new RangeError('Lost');
      }
      onMsgBall() {}
    }
    messenger.listen(new Board());
    for (const player of ['Ada', 'Bo', 'Cy']) messenger.send(new BallKicked(player));
    await rejectionOf(messenger.requestAsync(new GetScore()));

    const of = (operation, name, more?) => ({
      'messaging.system': 'boo-messenger',
      'messaging.operation.name': operation,
      'messaging.operation.type': operation,
      'messaging.destination.name': name,
      ...more,
    });
    const failed = { 'error.type': 'RangeError' };
    const processed = [
      of('process', 'BallKicked', { [HANDLER]: 'Board.onMsgBall' }),
      of('process', 'GetScore', { [HANDLER]: 'Board.score', ...failed }),
    ];
    const all = await sdk.metrics();
    const points = (name) =>
      all[name].map(({ attributes, value }) => [attributes, value.count ?? value]);
    for (const name of ['messaging.client.sent.messages', 'messaging.client.operation.duration']) {
      expect(points(name)).toEqual([
        [of('send', 'BallKicked'), 3],
        [of('send', 'GetScore', failed), 1],
      ]);
    }
    for (const name of ['messaging.client.consumed.messages', 'messaging.process.duration']) {
      expect(points(name)).toEqual([
        [processed[0], 3],
        [processed[1], 1],
      ]);
    }
    const { sum, buckets } = all['messaging.process.duration'][1].value;
    const [seconds, nanoseconds] = sdk.named('process GetScore')[0].duration;
    expect(sum / (seconds + nanoseconds / 1e9)).toBeCloseTo(1, 0);
    expect(buckets.boundaries.slice(0, 2)).toEqual([0.005, 0.01]);
  });
});
