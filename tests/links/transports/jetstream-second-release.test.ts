// The build that first had JetStream, beside this one and before it.
import * as core from 'boo-messenger';
import { bridge } from 'boo-messenger/bridge';
import * as durable from 'boo-messenger/jetstream';
import * as second from '../../fixtures/second-release.cjs';
import { classNamed, rejectionOf } from '../../support/fixtures.js';
import { upTo, useLinks } from '../../support/jetstream.js';
import { everything, until } from '../../support/wire.js';

const { js, drained, letters } = useLinks();
const current = { ...core, ...durable, bridge };

/** A process of one release. Its handler fails for the orders that say so. */
async function processOf(release, options?, names = ['Order', 'Gift']) {
  const { isFailing, ...given } = options ?? {};
  const Order = classNamed('Order', release.Message);
  const classes = {
    Order,
    Gift: classNamed('Gift', Order),
    Refund: classNamed('Refund', release.Message),
  };
  const types = names.map((name) => classes[name]);
  const [messenger, heard] = [new release.Messenger({ onError() {} }), []];
  if (options)
    messenger.on(types, (message) => {
      const { id, attempt } = release.deliveryOf(message);
      heard.push({ fields: { ...message }, id, attempt });
      if (message.fails && isFailing) throw new RangeError('No stock');
    });
  const transport = release.jetStreamTransport(
    js.connection,
    options && { consumer: 'readers', ...given },
  );
  const link = release.bridge(messenger, transport, {
    types,
    outgoing: options ? [] : types,
    onError() {},
  });
  await link.ready;
  const send = (fields, name = 'Order') =>
    messenger.sendAsync(Object.assign(new classes[name](), fields));
  return { heard, link, send };
}

const configs = async () => [
  (await js.manager.streams.info('boo')).config,
  (await js.manager.streams.info('boo-dead')).config,
  (await js.manager.consumers.info('boo', 'readers')).config,
];

describe.each([
  ['an upgrade', second, current],
  ['a roll-back', current, second],
])('after %s', (_, before, after) => {
  test('waiting messages, retries and dead letters open whole', async () => {
    const shop = await processOf(before);
    const deadLettering = await processOf(before, { isFailing: true, maxAttempts: 1 });
    await shop.send({ n: 'dead', fails: true, ...everything() });
    await drained();
    await deadLettering.link.close();
    const failing = await processOf(before, { isFailing: true, retryDelay: 1500 });
    await shop.send({ n: 'retried', fails: true });
    await until(() => failing.heard.length);
    await failing.link.close();
    await shop.send({ n: 'waiting', ...everything() }, 'Gift');
    const made = await configs();

    const { heard } = await processOf(after, { concurrency: 4 });
    await drained();
    for await (const letter of after.deadLetters(js.connection, { consumer: 'readers' })) {
      expect([letter.type, String(letter.error)]).toEqual(['Order', 'RangeError: No stock']);
      await letter.retry();
    }
    await drained();
    const byName = Object.fromEntries(heard.map((each) => [each.fields.n, each]));
    expect(byName).toMatchObject({
      waiting: { fields: everything(), attempt: 1 },
      retried: { id: failing.heard[0].id, attempt: 2 },
      dead: { fields: everything(), id: deadLettering.heard[0].id, attempt: 1 },
    });
    expect([heard.length, await letters(), await configs()]).toEqual([3, [], made]);
  });

  test('both share the consumer, and its attempts', async () => {
    const options = { isFailing: true, maxAttempts: 4, retryDelay: 10, concurrency: 2 };
    const members = [await processOf(before, options), await processOf(after, options)];
    const shops = [await processOf(before), await processOf(after)];
    for (const n of upTo(100)) await shops[n % 2].send({ n, fails: n < 5 });
    await drained();
    const heard = members.flatMap((member) => member.heard);
    const attempts = upTo(100).map((n) =>
      heard.filter(({ fields }) => fields.n === n).map(({ attempt }) => attempt),
    );
    expect(attempts.map((each) => each.sort())).toEqual(
      upTo(100).map((n) => (n < 5 ? [1, 2, 3, 4] : [1])),
    );
    expect([members.map((each) => each.heard.length > 0), (await letters()).length]).toEqual([
      [true, true],
      5,
    ]);
  });
});

test('a consumer of the old build grows, and then refuses that build unless it has grown too', async () => {
  await (await processOf(second, {})).link.close();
  const all = ['Order', 'Gift', 'Refund'];
  const grown = await processOf(current, {}, all);
  await (await processOf(second, undefined, all)).send({}, 'Refund');
  await until(() => grown.heard.length);
  expect((await rejectionOf(processOf(second, {}))).code).toBe('STREAM_MISMATCH');
  await processOf(second, {}, all);
});
