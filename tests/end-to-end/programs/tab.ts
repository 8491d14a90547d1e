// A page, or the worker that it starts. Each is bridged to the others of its sort.
import { Message, Messenger, RequestMessage } from 'boo-messenger';
import { bridge, portTransport } from 'boo-messenger/bridge';

class Ping extends Message {
  static messageName = 'Ping';
}
class Pong extends Message {
  static messageName = 'Pong';
}
class Echo extends RequestMessage {
  static messageName = 'Echo';
}

const messenger = new Messenger();
const join = (port, options?, more?) =>
  bridge(messenger, portTransport(port, options), {
    types: [Ping, Pong, Echo],
    [globalThis.document ? 'asks' : 'answers']: Echo,
    ...more,
  });

if (globalThis.document) {
  const heard = [];
  messenger.on(Message, (message) => {
    const { at, scores, bytes } = message;
    heard.push(
      `${message.constructor.messageName} ${at.getTime()} ${scores.get('Reds')} ${bytes[0]}`,
    );
  });
  const fields = {
    at: new Date(5),
    scores: new Map([['Reds', 2n]]),
    bytes: new Float32Array([1.5]),
  };
  const ping = () => messenger.send(Object.assign(new Ping(), fields));
  const answer = () =>
    messenger.on(Ping, (each) => messenger.send(Object.assign(new Pong(), each)), { priority: -1 });
  Object.assign(globalThis, {
    heard,
    fields,
    join,
    ping,
    answer,
    Messenger,
    bridge,
    portTransport,
    Ping,
    Pong,
    messenger,
    echo: (value) => messenger.requestAsync(Object.assign(new Echo(), { value })),
  });
} else {
  messenger.on(Ping, (each) => messenger.send(Object.assign(new Pong(), each)));
  messenger.respond(Echo, async ({ value }) => {
    if (value !== 'throw') return value;
    setTimeout(() => JSON.parse('{'));
    return new Promise((resolve) => setTimeout(resolve, 1500, 'alive'));
  });
  const transferReply = (reply) => reply.moved;
  if (globalThis.name === 'slow') setTimeout(() => join(globalThis), 300);
  else join(globalThis, { transferReply });
}
