// A worker that writes down each order that it has handled. Some orders fail once, and some always.
const { appendFileSync } = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { connect } = require('@nats-io/transport-node');
const { Message, Messenger } = require('boo-messenger');
const { bridge } = require('boo-messenger/bridge');
const { deliveryOf, jetStreamTransport } = require('boo-messenger/jetstream');

class Order extends Message {}

async function main({ server, record, options }) {
  const connection = await connect({
    servers: server,
    waitOnFirstConnect: true,
    reconnectTimeWait: 50,
    maxReconnectAttempts: -1,
  });
  const messenger = new Messenger({ onError() {} });
  messenger.on(Order, async (order) => {
    if (order.crashes) process.kill(process.pid, 'SIGKILL');
    await sleep(2);
    if (order.fails === 'always' || (order.fails === 'once' && deliveryOf(order).attempt === 1)) {
      throw new Error('The bank said no.');
    }
    appendFileSync(record, `${order.n}\n`);
  });
  const transport = jetStreamTransport(connection, { consumer: 'workers', ...options });
  await bridge(messenger, transport, { types: Order, outgoing: [], onError() {} }).ready;
}

// It is started again, as by a supervisor.
main(JSON.parse(process.argv[2])).catch(() => process.exit(1));
