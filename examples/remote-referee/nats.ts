// The referee runs in a second process, which this file starts. It needs a NATS server:
//   nats-server -a 127.0.0.1 &
//   npm run example examples/remote-referee/nats.ts 127.0.0.1:4222
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from '@nats-io/transport-node';
import { natsTransport } from 'boo-messenger/nats';
import { play, referee } from './match.js';

async function main(server: string | undefined, role: string | undefined): Promise<void> {
  if (!server) throw new Error('Give the address of a NATS server, such as 127.0.0.1:4222.');
  const connection = await connect({ servers: server });
  const transport = natsTransport(connection, { prefix: 'football' });
  if (role === 'referee') {
    await referee(transport, () => process.send!('ready'));
  } else {
    // Nothing is stored for a receiver that is not there yet, so the players wait for it.
    await once(fork(__filename, [server, 'referee']), 'message');
    await play(transport);
  }
  await connection.close();
}

void main(process.argv[2], process.argv[3]);
