// Sends generated frames to a server in a process of its own, beside a client that must lose nothing.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import fc from 'fast-check';
import { WebSocket } from 'ws';
import { frames } from './frames.js';

const HEAP_IN_MB = 192;
const FRAMES_PER_ROUND = 20;
const LONGEST_ROUND = 10_000;

async function connect(port, name) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/${name}`);
  await once(socket, 'open');
  return socket;
}

/** It writes its own frames, so that it shares no fault with the server. */
async function goodClient(port) {
  const socket = await connect(port, 'good');
  const counts = [];
  socket.on('message', (data) => {
    const frame = JSON.parse(data);
    if (frame.type === 'Count' && frame.boo) counts.push(frame.fields.n);
    if (frame.kind === 'reply') socket.emit('reply', frame.fields.value.n);
  });
  socket.on('close', (code) => socket.emit('reply', `closed with ${code}`));
  async function exchange(n, signal) {
    const fields = { n };
    socket.send(JSON.stringify({ boo: 1, type: 'Chat', fields, origin: 1, serial: n }));
    socket.send(
      JSON.stringify({ boo: 2, kind: 'request', type: 'Request.Echo', fields, call: '' }),
    );
    const [reply] = await once(socket, 'reply', { signal });
    assert.equal(reply, n);
    assert.deepEqual(counts.splice(0), [n]);
  }
  return { socket, exchange };
}

/** Resolves when the server has read all that was sent, or has cut the client off. */
function whenRead(socket) {
  return new Promise((resolve) => {
    const end = () => resolve(socket.off('pong', end).off('close', end));
    socket.on('pong', end).on('close', end).ping();
  });
}

export async function fuzz({ seed, rounds }) {
  const execArgv = [`--max-old-space-size=${HEAP_IN_MB}`];
  const server = fork(join(__dirname, 'server.cjs'), { execArgv });
  const [port] = await once(server, 'message');
  const good = await goodClient(port);
  let [untrusted, connections] = [undefined, 0];
  try {
    for (let round = 0; round < rounds; round++) {
      if (untrusted?.readyState !== WebSocket.OPEN) {
        untrusted = (await connect(port, 'untrusted')).on('error', () => {});
        connections++;
      }
      const sample = fc.sample(frames, { seed: seed * rounds + round, numRuns: FRAMES_PER_ROUND });
      for (const [data, binary] of sample) untrusted.send(data, { binary });
      await Promise.all([
        whenRead(untrusted),
        good.exchange(round, AbortSignal.timeout(LONGEST_ROUND)),
      ]);
    }
    server.send('How did it go?');
    const [facts] = await once(server, 'message');
    assert.deepEqual([facts.forbidden, facts.isPolluted], [0, false]);
    return { frames: rounds * FRAMES_PER_ROUND, connections, ...facts };
  } finally {
    for (const socket of [good.socket, untrusted]) socket?.terminate();
    server.kill('SIGKILL');
  }
}
