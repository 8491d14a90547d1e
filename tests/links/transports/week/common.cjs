const { appendFileSync } = require('node:fs');
const { connect } = require('@nats-io/transport-node');
const { Message } = require('boo-messenger');

class Order extends Message {}
class Gift extends Order {}
class Express extends Order {}
class Refund extends Message {}
class Receipt extends Message {}

const given = JSON.parse(process.argv[2]);

// So that none outlives a test that is killed.
process.on('disconnect', () => process.exit(1));

module.exports = {
  classes: { Order, Gift, Express, Refund, Receipt },
  given,
  connected: () =>
    connect({ servers: given.servers, reconnectTimeWait: 100, maxReconnectAttempts: -1 }),
  record(entry) {
    const line = JSON.stringify({ ...entry, pid: process.pid, at: Date.now() });
    appendFileSync(given.journal, `${line}\n`);
  },
};
