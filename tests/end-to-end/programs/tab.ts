// A page, or the worker that it starts. Each is bridged to the others of its sort.
import { Message, Messenger } from 'boo-messenger';
import { bridge, portTransport } from 'boo-messenger/bridge';

class Ping extends Message {
  static messageName = 'Ping';
}
class Pong extends Message {
  static messageName = 'Pong';
}

const messenger = new Messenger();
const join = (port, options?) =>
  bridge(messenger, portTransport(port, options), { types: [Ping, Pong] });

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
    join,
    ping,
    answer,
    Messenger,
    bridge,
    portTransport,
    Ping,
    Pong,
  });
} else {
  messenger.on(Ping, (each) => messenger.send(Object.assign(new Pong(), each)));
  if (globalThis.name === 'slow') setTimeout(() => join(globalThis), 300);
  else join(globalThis);
}
