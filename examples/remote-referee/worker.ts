// The referee runs in a worker thread, which this file starts.
import { parentPort, Worker } from 'node:worker_threads';
import { portTransport } from 'boo-messenger/bridge';
import { play, referee } from './match.js';

if (parentPort) {
  void referee(portTransport(parentPort));
} else {
  // The flag only teaches the worker to load TypeScript.
  void play(
    portTransport(new Worker(__filename, { execArgv: ['--require', 'tsx/cjs'] }), {
      handshake: true,
    }),
  );
}
