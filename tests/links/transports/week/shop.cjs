// Sends what its parent asks for, and writes down what was stored.
const { Messenger } = require('boo-messenger');
const { bridge } = require('boo-messenger/bridge');
const { jetStreamTransport } = require('boo-messenger/jetstream');
const { classes, connected, record } = require('./common.cjs');

async function main() {
  const messenger = new Messenger();
  const transport = jetStreamTransport(await connected(), { replicas: 3 });
  await bridge(messenger, transport, { types: [classes.Order, classes.Refund] }).ready;

  process.on('message', async ({ n, name }) => {
    try {
      await messenger.sendAsync(Object.assign(new classes[name](), { n }));
      record({ event: 'stored', n, name });
    } catch ({ code, message }) {
      record({ event: 'error', code, message });
    }
    process.send('answered');
  });
  process.send('ready');
}

void main();
