// A server on the default limits, whose messenger has no onError. Its parent asks how it has fared.
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { Message, Messenger } = require('boo-messenger');
const { peerOf } = require('boo-messenger/bridge');
const { serveClient } = require('boo-messenger/websocket');
const { WebSocketServer } = require('ws');
const { Chat, Count, Echo, Move, Secret, Theme, types } = require('./classes.cjs');

const messenger = new Messenger({ onWarning() {} });
const facts = { delivered: 0, forbidden: 0, errors: {} };

messenger.on(Message, (message) => {
  if (peerOf(message) === 'untrusted') facts.delivered++;
  if (peerOf(message) && (message instanceof Secret || message instanceof Count)) facts.forbidden++;
});
// As handlers are written by those who forget a schema.
messenger.on(Chat, async (chat) => {
  if (peerOf(chat) === 'good') messenger.send(Object.assign(new Count(), { n: chat.n }));
  else chat.text.trim();
});
messenger.respond(Echo, async (request) => ({ ...request }));

const server = new WebSocketServer({ host: '127.0.0.1', port: 0, maxPayload: 2 ** 21 });
server.on('connection', (socket, { url }) => {
  serveClient(messenger, socket, {
    types,
    incoming: [Chat, Move, Theme],
    outgoing: [Chat, Count, Theme],
    retained: [Theme, Count],
    answers: Echo,
    peer: url.slice(1),
    onError({ code, name }) {
      facts.errors[code ?? name] = (facts.errors[code ?? name] ?? 0) + 1;
    },
  });
});

const prototypes = [Object, Array, Error, Function, ...types].map((type) => type.prototype);
const shapeOfPrototypes = () =>
  prototypes
    .map((each) => Object.getOwnPropertyNames(each).filter((key) => !/^boo/.test(key)))
    .join();
const shapeAtStart = shapeOfPrototypes();

const delay = monitorEventLoopDelay();
delay.enable();
server.on('listening', () => process.send(server.address().port));
process.on('message', () =>
  process.send({
    ...facts,
    isPolluted: shapeOfPrototypes() !== shapeAtStart,
    longestStall: Math.round(delay.max / 1e6),
  }),
);
process.on('disconnect', () => process.exit());
