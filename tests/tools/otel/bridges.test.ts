// Traces over ports, sockets and a user's transport. Those over NATS are in tests/links/transports/.
import { context, createTraceState, ROOT_CONTEXT, trace } from '@opentelemetry/api';
import { AlwaysOffSampler, ParentBasedSampler } from '@opentelemetry/sdk-trace-base';
import { MessengerError } from 'boo-messenger';
import { classNamed, rejectionOf, throwing, tick } from '../../support/fixtures.js';
import {
  called,
  idOf,
  makeSdk,
  SPAN_ID,
  TRACE_ID,
  traceOf,
  TRACEPARENT,
  useSdk,
} from '../../support/otel.js';
import { closePorts, pair } from '../../support/ports.js';
import {
  Ask,
  Chat,
  Confirm,
  Dark,
  inStep,
  join,
  joinRaw,
  Move,
  Score,
  startServer,
  Theme,
  types,
} from '../../support/sockets.js';
import { Data, fedWithValues, peer, until } from '../../support/wire.js';

const sdk = useSdk();
afterEach(closePorts);

/** Without the handler by which a test's peer hears everything. */
const tree = () => sdk.tree().filter((line) => !line.includes('(anonymous)'));
const untilSpan = (name, count = 1) => until(() => sdk.named(name).length >= count);

function watchedPair(...options) {
  const ends = pair(...options).slice(0, 2);
  for (const { messenger } of ends) sdk.watch(messenger);
  return ends;
}

const envelope = (more) => ({ boo: 1, type: 'Data.Chat', fields: {}, ...more });

function withVendorState(work) {
  const parent = {
    traceId: TRACE_ID,
    spanId: SPAN_ID,
    traceFlags: 1,
    traceState: createTraceState('shop=1'),
  };
  return context.with(trace.setSpanContext(ROOT_CONTEXT, parent), work);
}

describe('over a port', () => {
  test.each(['with', 'without'])(
    'a message, and the answer to it, are one trace %s a context manager',
    async (mode) => {
      if (mode === 'without') context.disable();
      const [near, far] = watchedPair({ types });
      far.messenger.on(
        Chat,
        called('answer', () => far.messenger.send(new Score())),
      );
      near.messenger.send(new Chat());
      await untilSpan('receive Score');
      expect(tree()).toEqual([
        'send Chat',
        '  receive Chat',
        '    process Chat, answer',
        '      send Score',
        '        receive Score',
      ]);
      const links = sdk.named('process Chat').map((span) => span.links[0].context.spanId);
      expect(new Set(links)).toEqual(new Set([idOf(sdk.spans[0])]));
      expect((await sdk.metrics())['messaging.client.sent.messages']).toMatchObject([
        { value: 1 },
        { value: 1 },
      ]);
    },
  );

  test("a request is, and a responder's error is on each span that it has failed", async () => {
    const [near, far] = watchedPair({ types, asks: Ask }, { types, answers: Ask });
    far.messenger.respond(Ask, called('oracle', throwing(new RangeError('No'))));
    await rejectionOf(near.messenger.requestAsync(new Ask()));
    expect(tree()).toEqual([
      'send Ask, failed: RangeError',
      '  receive Ask, failed: RangeError',
      '    process Ask, oracle, failed: RangeError',
    ]);
  });

  test('a change of shared state is, but not what a side is told as it joins', async () => {
    const [near, far] = watchedPair({ types, retained: Theme });
    await tick();
    near.messenger.retain(new Dark());
    await untilSpan('receive Dark');
    expect([tree(), far.messenger.latest(Theme)]).toEqual([
      ['send Dark', '  receive Dark'],
      new Dark(),
    ]);
  });

  test('sends of one object, behind an async schema, each keep their own trace', async () => {
    class Checked extends Data {
      static schema = {
        '~standard': {
          version: 1,
          vendor: 'test',
          validate: (value) => tick().then(() => ({ value })),
        },
      };
    }
    const [near] = watchedPair({ types: Checked });
    const message = Object.freeze(new Checked());
    for (const name of ['first', 'second']) sdk.inSpan(name, () => near.messenger.send(message));
    await untilSpan('receive Checked', 2);
    const below = ['  send Checked', '    receive Checked'];
    expect(tree()).toEqual(['first', ...below, 'second', ...below]);
  });

  test('a message that has arrived, and is sent again, is in the trace of that send', async () => {
    const [near, far] = watchedPair({ types });
    near.messenger.send(new Chat());
    await untilSpan('receive Chat');
    sdk.inSpan('later', () => far.messenger.send(far.heard[0]));
    expect(tree()).toEqual(['send Chat', '  receive Chat', 'later', '  send Chat']);
  });

  test("a message that cannot cross fails its send's span", () => {
    const [near] = watchedPair({ types });
    near.messenger.send(new Chat({ value() {} }));
    expect([tree(), near.errors.length]).toEqual([['send Chat, failed: CANNOT_CROSS'], 1]);
  });

  test("the vendors' state crosses too, and so does a decision not to sample", async () => {
    const [near, far] = pair({ types });
    makeSdk({ sampler: new ParentBasedSampler({ root: new AlwaysOffSampler() }) }).watch(
      near.messenger,
    );
    sdk.watch(far.messenger);
    near.messenger.send(new Move());
    withVendorState(() => near.messenger.send(new Chat()));
    await until(() => far.heard.length === 2);
    expect(tree()).toEqual(['receive Chat']);
    expect([traceOf(sdk.spans[0]), sdk.spans[0].spanContext().traceState.get('shop')]).toEqual([
      TRACE_ID,
      '1',
    ]);
  });

  test('metrics stay bounded, whatever classes and errors the other side names', async () => {
    const subclasses = Array.from({ length: 50 }, (_, index) => classNamed(`Chat${index}x`, Chat));
    const [near, far] = pair({ types, answers: Ask }, { types, asks: Ask });
    sdk.watch(far.messenger);
    let count = 0;
    near.messenger.respond(Ask, () => {
      const name = `Name${count++}`;
      throw count % 2
        ? new MessengerError(name, name)
        : Object.assign(new Error(name), { name, code: name });
    });
    for (const Subclass of subclasses) {
      near.messenger.send(new Subclass());
      await rejectionOf(far.messenger.requestAsync(new Ask()));
    }
    const all = await sdk.metrics();
    const valuesOf = (metric, key) => all[metric].map(({ attributes }) => attributes[key]);
    expect(valuesOf('messaging.client.consumed.messages', 'messaging.destination.name')).toEqual([
      'Chat',
    ]);
    expect(valuesOf('messaging.client.sent.messages', 'error.type')).toEqual([
      'MessengerError',
      'Error',
    ]);
  });
});

describe("over a user's transport", () => {
  function sentBy(work) {
    const sent = [];
    const transport = { open: () => ({ send: (each) => sent.push(each), close() {} }) };
    work(peer(transport, { types }).messenger);
    return sent;
  }

  test('the envelope has the keys only while it is instrumented', () => {
    const [traced, plain] = sentBy((messenger) => {
      const subscription = sdk.watch(messenger);
      withVendorState(() => messenger.send(new Chat()));
      subscription.unsubscribe();
      withVendorState(() => messenger.send(new Chat()));
    });
    expect([traced.traceparent, traced.tracestate]).toEqual([
      `00-${TRACE_ID}-${idOf(sdk.spans[0])}-01`,
      'shop=1',
    ]);
    expect(Object.keys(plain)).toEqual(['boo', 'type', 'fields', 'origin', 'serial']);
  });

  function arrive(more) {
    const { messenger, feed, heard, errors, warnings } = fedWithValues({ types });
    sdk.watch(messenger);
    sdk.inSpan('connection', () => feed(envelope(more)));
    expect([heard.length, errors, warnings]).toEqual([1, [], []]);
    return sdk.named('receive Chat')[0];
  }

  test.each(
    [
      undefined,
      null,
      7,
      { length: 55 },
      [TRACEPARENT],
      '',
      TRACEPARENT.toUpperCase(),
      TRACEPARENT.slice(0, -1),
      `${TRACEPARENT}-more`,
      `${TRACEPARENT}\n`,
      TRACEPARENT.replace('00', 'ff'),
      TRACEPARENT.replace(TRACE_ID, '0'.repeat(32)),
      TRACEPARENT.replace(SPAN_ID, '0'.repeat(16)),
    ].map((value) => [value]),
  )('with the traceparent %j, a message is delivered in a trace of its own', (traceparent) => {
    const { parentSpanContext, links } = arrive({ traceparent, tracestate: 'shop=1' });
    expect([parentSpanContext, links]).toEqual([undefined, []]);
  });

  test('a later version of traceparent is read as far as it is known', () => {
    const traceparent = `${TRACEPARENT.replace('00', '01')}-more`;
    expect(arrive({ traceparent }).parentSpanContext.spanId).toBe(SPAN_ID);
  });

  test.each([
    ['of 512 characters is kept', `a=${'b'.repeat(254)},c=${'d'.repeat(253)}`, true],
    ['that is longer is left out', `a=${'b'.repeat(255)},c=${'d'.repeat(253)}`, false],
    ['with a line break is left out', 'a=b\r\nc: d', false],
    ['that is no text is left out', {}, false],
  ])('a tracestate %s', (_, tracestate, isKept) => {
    const { traceId, traceState } = arrive({ traceparent: TRACEPARENT, tracestate }).spanContext();
    expect([traceId, traceState?.serialize()]).toEqual([TRACE_ID, isKept ? tracestate : undefined]);
  });
});

describe('a served client', () => {
  async function watchedServer(options?) {
    const server = await startServer(options);
    sdk.watch(server.messenger);
    return server;
  }

  test('is only linked to, so it does not decide what is sampled', async () => {
    const server = await watchedServer();
    const client = await joinRaw(server);
    client.send(envelope({ traceparent: TRACEPARENT.replace(/01$/, '00'), tracestate: 'shop=1' }));
    await untilSpan('process Chat');
    const [receive, process] = sdk.spans;
    expect([receive.parentSpanContext, traceOf(process)]).toEqual([undefined, traceOf(receive)]);
    expect(traceOf(receive)).not.toBe(TRACE_ID);
    expect(receive.links).toEqual([
      { context: { traceId: TRACE_ID, spanId: SPAN_ID, traceFlags: 0, isRemote: true } },
    ]);
  });

  test('nor by a class that has no spans', async () => {
    const server = await startServer();
    sdk.watch(server.messenger, { types: Score });
    server.messenger.on(Chat, () => server.messenger.send(new Score()));
    (await joinRaw(server)).send(envelope({ traceparent: TRACEPARENT }));
    await untilSpan('send Score');
    expect(sdk.spans[0].parentSpanContext).toBeUndefined();
  });

  test('with trustTrace, its messages, requests and state go on in its traces, and reach other clients', async () => {
    const server = await watchedServer({ trustTrace: true, retained: Theme });
    const clients = [await join(server, '', { retained: Theme }), await join(server)];
    await inStep(...clients);
    const [{ messenger }] = clients;
    for (const client of clients) sdk.watch(client.messenger);
    sdk.spans.length = 0;
    server.messenger.respond(
      Ask,
      called('oracle', () => server.messenger.requestAsync(new Confirm())),
    );
    for (const client of clients) client.messenger.respond(Confirm, called('user'));
    messenger.send(new Chat());
    messenger.retain(new Dark());
    await messenger.requestAsync(new Ask());
    await untilSpan('process Confirm', 2);
    const confirmed = ['        receive Confirm', '          process Confirm, user'];
    expect(tree()).toEqual([
      ...['send Chat', '  receive Chat', '    receive Chat'],
      ...['send Dark', '  receive Dark', '    receive Dark'],
      ...['send Ask', '  receive Ask', '    process Ask, oracle', '      send Confirm'],
      ...confirmed,
      ...confirmed,
    ]);
  });

  test("is sent the server's traceparent, but not the vendors' state", async () => {
    const server = await watchedServer();
    const client = await joinRaw(server);
    withVendorState(() => server.messenger.send(new Score()));
    await until(() => client.frames.length === 1);
    const [{ traceparent, tracestate }] = client.frames;
    expect([traceparent, tracestate]).toEqual([
      `00-${TRACE_ID}-${idOf(sdk.spans[0])}-01`,
      undefined,
    ]);
  });

  test("an async handler's rejection is on its span, and still goes to the link", async () => {
    const server = await watchedServer();
    server.messenger.on(
      Chat,
      called('save', () => Promise.reject(new RangeError('Full'))),
    );
    (await joinRaw(server)).send(envelope());
    await until(() => server.errors.length === 1);
    expect(tree()).toEqual(['receive Chat', '  process Chat, save, failed: RangeError']);
  });

  test('the largest frame still crosses, without its trace', async () => {
    const server = await watchedServer({ maxBytes: 1000, trustTrace: true });
    const client = await join(server, '', {}, { maxBytes: 1000 });
    const ofLength = (length) => new Move({ value: 'x'.repeat(length) });
    let largest = 1000;
    for (let refused = 0; client.errors.length === refused; refused++)
      client.messenger.send(ofLength(--largest));
    sdk.watch(client.messenger);
    client.messenger.send(ofLength(largest));
    await untilSpan('receive Move', 2);
    expect(server.heard.map(({ value }) => value.length)).toEqual([largest, largest]);
    expect(sdk.named('receive Move')[1].parentSpanContext).toBeUndefined();
  });
});
