import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startNats } from './nats-server.cjs';

const NAMES = ['a', 'b', 'c'];

/** Three servers with JetStream on 127.0.0.1. They may have no leader yet. */
export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), 'boo-cluster-'));
  const routePorts = await freePorts(NAMES.length);
  const routes = routePorts.map((port) => `"nats://127.0.0.1:${port}"`).join(', ');
  const servers = new Map();

  async function start(name) {
    const listen = `127.0.0.1:${routePorts[NAMES.indexOf(name)]}`;
    const config = `
      server_name: ${name}
      jetstream { store_dir: "${join(folder, name)}" }
      cluster { name: tests, listen: "${listen}", routes: [${routes}] }`;
    servers.set(name, await startNats(servers.get(name)?.port, { config }));
  }

  for (const name of NAMES) await start(name);
  return {
    addresses: NAMES.map((name) => servers.get(name).address),
    start,
    stop: (name, signal?) => servers.get(name).stop(signal),
    async end() {
      await Promise.all([...servers.values()].map((server) => server.stop()));
      rmSync(folder, { recursive: true });
    },
  };
}

async function freePorts(count) {
  const listeners = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(listeners.map((listener) => once(listener, 'listening')));
  const ports = listeners.map((listener) => listener.address().port);
  await Promise.all(listeners.map((listener) => once(listener.close(), 'close')));
  return ports;
}
