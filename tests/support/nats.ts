import { connect } from '@nats-io/transport-node';
import { natsTransport } from 'boo-messenger/nats';
import { startNats } from './nats-server.cjs';
import { peer } from './wire.js';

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
