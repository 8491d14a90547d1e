// Sends orders, twenty at a time, and tells its parent which were stored.
const { setTimeout: sleep } = require('node:timers/promises');
const { connect } = require('@nats-io/transport-node');
const { Message, Messenger } = require('boo-messenger');
const { bridge } = require('boo-messenger/bridge');
const { jetStreamTransport } = require('boo-messenger/jetstream');

class Order extends Message {}

const failureOf = (n) => (n % 1000 === 7 ? 'always' : n % 100 === 3 ? 'once' : 'never');

async function main({ server, count }) {
  const connection = await connect({
    servers: server,
    reconnectTimeWait: 50,
    maxReconnectAttempts: -1,
  });
  const messenger = new Messenger();
  const link = bridge(messenger, jetStreamTransport(connection), { types: Order });
  await link.ready;
  process.send('ready');

  const stored = [];
  let next = 0;
  async function sendInTurn() {
    while (next < count) {
      const n = next++;
      await messenger
        .sendAsync(Object.assign(new Order(), { n, fails: failureOf(n) }))
        .then(() => stored.push(n), console.error);
      await sleep(20);
    }
  }
  await Promise.all(Array.from({ length: 20 }, sendInTurn));
  await link.close();
  await connection.close();
  process.send(stored, () => process.disconnect());
}

void main(JSON.parse(process.argv[2]));
