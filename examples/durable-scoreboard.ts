// The scoreboard stops in mid-match, and catches up when it is back. This starts a NATS server of its
// own, so nats-server must be installed:
//   npm run example examples/durable-scoreboard.ts
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect, type NatsConnection } from '@nats-io/transport-node';
import { Messenger, stream } from 'boo-messenger';
import { bridge } from 'boo-messenger/bridge';
import { jetStreamTransport } from 'boo-messenger/jetstream';
import { BallInGoalMessage, type Team } from '../messages/index.js';
import { Scoreboard } from './football/scoreboard.js';

const types = BallInGoalMessage;
const scoreboard = new Scoreboard();

/** Switches the scoreboard on until it has shown this many more goals. */
async function showGoals(connection: NatsConnection, count: number): Promise<void> {
  using messenger = new Messenger();
  messenger.listen(scoreboard);
  const goals = stream(messenger, BallInGoalMessage);
  const transport = jetStreamTransport(connection, { consumer: 'scoreboard' });
  await using link = bridge(messenger, transport, { types, outgoing: [] });
  await link.ready;
  for (let shown = 0; shown < count; shown++) {
    await goals.next();
    console.log(`  Scoreboard: ${scoreboard}`);
  }
}

async function play(connection: NatsConnection): Promise<void> {
  const pitch = new Messenger();
  await using link = bridge(pitch, jetStreamTransport(connection), { types });
  await link.ready;
  async function score(player: string, team: Team): Promise<void> {
    await pitch.sendAsync(new BallInGoalMessage(player, team));
    console.log(`${player} scores, and the goal is stored.`);
  }

  await score('Ada', 'Reds');
  await showGoals(connection, 1);
  console.log('The scoreboard stops.');
  await score('Dev', 'Blues');
  await score('Bo', 'Reds');
  console.log('The scoreboard is back.');
  await showGoals(connection, 2);
}

async function main(): Promise<void> {
  const store = mkdtempSync(join(tmpdir(), 'boo-match-'));
  // Debian keeps it in /usr/sbin.
  const env = { ...process.env, PATH: `${process.env['PATH']}:/usr/sbin` };
  const server = spawn('nats-server', ['-a', '127.0.0.1', '-p', '-1', '-js', '-sd', store], {
    env,
  });
  try {
    const address = await new Promise<string>((resolve, reject) => {
      let log = '';
      server.on('error', (cause) => reject(new Error('Install nats-server first.', { cause })));
      server.on('exit', () => reject(new Error(`nats-server ended:\n${log}`)));
      server.stderr.on('data', (text) => {
        log += text;
        if (log.includes('Server is ready')) resolve(/127\.0\.0\.1:\d+/.exec(log)![0]);
      });
    });
    const connection = await connect({ servers: address });
    await play(connection).finally(() => connection.close());
  } finally {
    if (server.kill()) await once(server, 'exit');
    rmSync(store, { recursive: true });
  }
}

void main();
