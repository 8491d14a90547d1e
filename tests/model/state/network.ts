// Sides that share state, and the connections between them, which come and go.
import { Message, Messenger } from 'boo-messenger';
import { bridge, portTransport } from 'boo-messenger/bridge';
import { serveClient, webSocketTransport } from 'boo-messenger/websocket';
import { joinedPorts, Lane, ReconnectingSocket, Socket } from './wires.js';

export class State extends Message {
  constructor(readonly value) {
    super();
  }
}
export class Theme extends State {}
class Dark extends Theme {}
class Light extends Theme {}
/** Only a server may change it. */
export class Score extends Message {
  constructor(readonly value) {
    super();
  }
}

export const CLASSES = [Theme, Dark, Light, State, Score];
const SHARED = { types: CLASSES, retained: CLASSES };
const SERVED = { incoming: State, outgoing: CLASSES };
const EXPECTED_ERRORS = ['BRIDGE_FAILED', 'BRIDGE_CLOSED', 'NOT_ALLOWED'];

export class Side {
  messenger;
  /** What a handler of each class has heard last. */
  lastHeard;
  errors = [];

  constructor() {
    this.restart();
  }

  restart() {
    this.messenger?.dispose();
    this.messenger = new Messenger();
    const lastHeard = (this.lastHeard = new Map());
    for (const type of CLASSES) this.messenger.on(type, (message) => lastHeard.set(type, message));
  }

  get options() {
    const onError = (error) => EXPECTED_ERRORS.includes(error.code) || this.errors.push(error);
    return { ...SHARED, onError };
  }
}

/** One side's link, which it makes anew when it has closed it, or has restarted. */
class End {
  link;
  messenger;

  constructor(
    readonly side,
    readonly makeLink,
  ) {}

  open() {
    if (this.link && this.messenger === this.side.messenger) return;
    this.messenger = this.side.messenger;
    this.link = this.makeLink(this.messenger, this.side.options);
  }

  async close() {
    await this.link?.close();
    this.link = undefined;
  }
}

export class Network {
  lanes = [];
  /** Whatever can be opened and closed: links, and the connections of sockets. */
  switches = [];

  newLane = () => {
    this.lanes.push(new Lane());
    return this.lanes.at(-1);
  };

  addPorts(sides) {
    joinedPorts(sides.length, this.newLane).forEach((port, i) => {
      const makeLink = (messenger, options) => bridge(messenger, portTransport(port), options);
      this.switches.push(new End(sides[i], makeLink));
    });
  }

  addSocket(client, server, isServed, clientOptions = {}) {
    const near = new ReconnectingSocket();
    const [up, down] = [this.newLane(), this.newLane()];
    const overSocket = (socket, more?) => (messenger, options) =>
      bridge(messenger, webSocketTransport(socket), { ...options, ...more });
    const serving = (socket) => (messenger, options) =>
      serveClient(messenger, socket, { ...options, ...SERVED, maxRate: Infinity });
    let far, farEnd;
    const connection = {
      open() {
        if (far) return;
        const socket = (far = new Socket());
        socket.readyState = 1;
        near.write = (data) => up.waiting.push(() => socket.emit('message', { data }));
        socket.write = (data) => {
          if (far === socket) down.waiting.push(() => near.emit('message', { data }));
        };
        farEnd = new End(server, (isServed ? serving : overSocket)(socket));
        near.change(1, 'open');
      },
      close() {
        if (!far) return;
        // What the client has sent may still arrive, before the server learns of the end.
        const socket = far;
        up.waiting.push(() => socket.change(3, 'close'));
        down.waiting = [];
        far = farEnd = undefined;
        near.change(3, 'close');
      },
    };
    const serverLink = { open: () => farEnd?.open(), close: () => farEnd?.close() };
    this.switches.push(new End(client, overSocket(near, clientOptions)), connection, serverLink);
  }
}
