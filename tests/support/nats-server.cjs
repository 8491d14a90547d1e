const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');

/** Starts nats-server on 127.0.0.1, on a free port unless one is given. `config` is the text of its file. */
async function startNats(port = -1, { args = [], config } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'boo-nats-'));
  const file = join(folder, 'server.conf');
  writeFileSync(file, config ?? 'debug: false');
  const server = spawn(
    process.env.NATS_SERVER ?? 'nats-server',
    ['-a', '127.0.0.1', '-p', String(port), '-c', file, ...args],
    {
      // Debian keeps it in /usr/sbin, which only root has on its path.
      env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` },
      stdio: ['ignore', 'ignore', 'pipe'],
    },
  );
  let log = '';
  await new Promise((resolve, reject) => {
    server.on('error', (cause) => reject(new Error('Install nats-server first.', { cause })));
    server.on('exit', () => reject(new Error(`nats-server ended:\n${log}`)));
    server.stderr.on('data', (text) => (log += text).includes('Server is ready') && resolve());
  });
  const [, address, chosen] = /client connections on (127\.0\.0\.1:(\d+))/.exec(log);
  rmSync(folder, { recursive: true });
  const stop = async (signal = 'SIGKILL') => server.kill(signal) && (await once(server, 'exit'));
  async function freeze() {
    server.kill('SIGSTOP');
    // Its threads stop one by one, and until then it may still answer.
    await sleep(300);
  }
  const websocket = /ws:\/\/127\.0\.0\.1:\d+/.exec(log)?.[0];
  return {
    address,
    port: Number(chosen),
    websocket,
    stop,
    freeze,
    thaw: () => server.kill('SIGCONT'),
  };
}

module.exports = { startNats };
