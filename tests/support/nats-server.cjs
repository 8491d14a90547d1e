const { spawn } = require('node:child_process');
const { once } = require('node:events');

/** Starts nats-server on 127.0.0.1, on a free port unless one is given. */
async function startNats(port = -1) {
  const server = spawn('nats-server', ['-a', '127.0.0.1', '-p', String(port)], {
    // Debian keeps it in /usr/sbin, which only root has on its path.
    env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  await new Promise((resolve, reject) => {
    server.on('error', (cause) => reject(new Error('Install nats-server first.', { cause })));
    server.on('exit', () => reject(new Error(`nats-server ended:\n${log}`)));
    server.stderr.on('data', (text) => (log += text).includes('Server is ready') && resolve());
  });
  const [, address, chosen] = /client connections on (127\.0\.0\.1:(\d+))/.exec(log);
  const stop = async () => server.kill() && (await once(server, 'exit'));
  return { address, port: Number(chosen), stop };
}

module.exports = { startNats };
