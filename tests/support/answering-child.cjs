// A worker or a child process that echoes what it is asked, and exits when it is whistled at.
const { parentPort } = require('node:worker_threads');
const { hermes, Message, RequestMessage } = require('boo-messenger');
const { bridge, portTransport } = require('boo-messenger/bridge');

class Echo extends RequestMessage {}
class Whistle extends Message {}

hermes.respond(Echo, (request) => (request.hangs ? new Promise(() => {}) : { ...request }));
Whistle.on(() => process.exit());
bridge(hermes, portTransport(parentPort ?? process), { types: [Echo, Whistle], answers: Echo });
