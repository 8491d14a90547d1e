// A member of a consumer. It answers all but a receipt with a receipt, and shuts down on SIGTERM.
const { setTimeout: sleep } = require('node:timers/promises');
const { Messenger } = require('boo-messenger');
const { bridge } = require('boo-messenger/bridge');
const { deliveryOf, jetStreamTransport } = require('boo-messenger/jetstream');
const { classes, connected, given, record } = require('./common.cjs');

async function main() {
  const { consumer, takes, closesSenderFirst } = given;
  const { Receipt } = classes;
  const connection = await connected();
  const onError = ({ code, message }) => record({ event: 'error', code, message });
  const messenger = new Messenger({ onError, onWarning: onError });
  const types = takes.map((name) => classes[name]);

  messenger.on(types, async (message) => {
    const { n } = message;
    if (!(message instanceof Receipt)) {
      await sleep(2);
      await messenger.sendAsync(Object.assign(new Receipt(), { n }));
    }
    const { attempt } = deliveryOf(message);
    record({ event: 'handled', consumer, n, as: message.constructor.name, attempt });
  });

  const links = [];
  if (!types.includes(Receipt)) {
    const transport = jetStreamTransport(connection, { replicas: 3 });
    links.push(bridge(messenger, transport, { types: Receipt, onError }));
  }
  const options = { consumer, replicas: 3, concurrency: 8, ackWait: 4000, retryDelay: 50 };
  const transport = jetStreamTransport(connection, { ...options, unhandled: 'fail' });
  links.push(bridge(messenger, transport, { types, outgoing: [], onError }));

  process.on('SIGTERM', async () => {
    for (const link of closesSenderFirst ? links : links.reverse()) await link.close();
    await connection.close();
    process.exit(0);
  });
  await Promise.all(links.map((link) => link.ready));
  process.send('ready');
}

void main();
