import { connect } from '@nats-io/transport-node';
import { natsTransport } from 'boo-messenger/nats';
import { startNats } from './nats-server.cjs';
import { Data, peer } from './wire.js';

/** Gives each test a server of its own, and closes the connections that it makes. */
export function useNats(serverOptions = () => ({})) {
  const connections = [];
  let options;
  const nats = {
    server: undefined,
    async connected(given?) {
      connections.push(await connect({ servers: nats.server.address, ...given }));
      return connections.at(-1);
    },
    async localPeer(bridgeOptions, transportOptions?, connection?) {
      const made = peer(
        natsTransport(connection ?? (await nats.connected()), transportOptions),
        bridgeOptions,
      );
      await made.link.ready;
      return made;
    },
    async restart() {
      await nats.server.stop();
      nats.server = await startNats(nats.server.port, options);
    },
  };
  beforeEach(async () => {
    options = serverOptions();
    nats.server = await startNats(-1, options);
  });
  afterEach(async () => {
    await nats.server.stop();
    await Promise.all(connections.splice(0).map((connection) => connection.close()));
  });
  return nats;
}

/** Resolves when the client next reports this status, such as `disconnect`. Call it before the cause. */
export async function nextStatus(connection, type) {
  for await (const status of connection.status()) if (status.type === type) return;
  throw new Error(`The connection closed before its next ${type}.`);
}

/** Resolves once the client has dialled in vain, which drops all that it was given before. */
export async function failedRedial(connection) {
  await nextStatus(connection, 'reconnecting');
  await nextStatus(connection, 'reconnecting');
}

/**
 * A marker for `close`: it opens and closes an idle link. Another link on the connection, which began
 * to close before, has closed by then unless it waits for something.
 */
export async function closeIdleLink(connection) {
  const { link } = peer(natsTransport(connection, { prefix: 'idle' }), { types: Data });
  await link.ready;
  await link.close();
}
