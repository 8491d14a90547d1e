// One process on NATS, driven by its parent. An `old` one does not know PenaltyKicked.
const { connect } = require('@nats-io/transport-node');
const { Message, Messenger } = require('boo-messenger');
const { bridge } = require('boo-messenger/bridge');
const { natsTransport } = require('boo-messenger/nats');

class Ball extends Message {}
class BallKicked extends Ball {}
class PenaltyKicked extends BallKicked {}
class Whistle extends Message {}

async function main({ server, prefix, queue, old, incoming, outgoing }) {
  const classes = { Ball, BallKicked, Whistle, ...(!old && { PenaltyKicked }) };
  const named = (names) => names?.map((name) => classes[name]);
  const connection = await connect({
    servers: server,
    reconnectTimeWait: 50,
    maxReconnectAttempts: -1,
  });
  const messenger = new Messenger();
  const link = bridge(messenger, natsTransport(connection, { prefix, queue }), {
    types: Object.values(classes),
    incoming: named(incoming),
    outgoing: named(outgoing),
    onError: (error) => process.send({ error: error.message }),
  });
  messenger.on(Message, (message) =>
    process.send({ heard: `${message.constructor.name} ${message.n}` }),
  );

  process.on('message', async ({ send = [], close }) => {
    for (const [name, n] of send) messenger.send(Object.assign(new classes[name](), { n }));
    if (!close) return;
    await link.close();
    await connection.close();
    process.send({ received: connection.stats().inMsgs }, () => process.disconnect());
  });
  await link.ready;
  process.send({ status: 'ready' });
  for await (const { type } of connection.status()) {
    if (type !== 'reconnect') continue;
    await connection.flush();
    process.send({ status: 'reconnected' });
  }
}

void main(JSON.parse(process.argv[2]));
