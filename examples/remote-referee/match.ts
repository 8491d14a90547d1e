// The two sides of a match whose referee is somewhere else. Neither knows where.
import { Messenger, waitFor } from 'boo-messenger';
import { bridge, type Transport } from 'boo-messenger/bridge';
import {
  BallInGoalMessage,
  BallKickedMessage,
  BallMessage,
  BallOutOfBoundsMessage,
  GamePausedMessage,
  TextMessage,
} from '../../messages/index.js';
import { Pitch } from '../football/pitch.js';
import { Referee } from '../football/referee.js';

const types = [
  BallKickedMessage,
  BallInGoalMessage,
  BallOutOfBoundsMessage,
  GamePausedMessage,
  TextMessage,
];

/** Referees until the game is paused. `whenReady` is called once the players can begin. */
export async function referee(transport: Transport, whenReady?: () => void): Promise<void> {
  const messenger = new Messenger();
  const official = new Referee(messenger);
  messenger.listen(BallMessage, official);
  const fullTime = waitFor(messenger, GamePausedMessage);
  const link = bridge(messenger, transport, { types, outgoing: TextMessage });
  await link.ready;
  whenReady?.();

  await fullTime;
  messenger.send(new TextMessage(`The referee saw ${official.kicks} kicks.`));
  await link.close();
}

export async function play(transport: Transport): Promise<void> {
  const messenger = new Messenger();
  messenger.listen(new Pitch(messenger));
  messenger.on(TextMessage, ({ text }) => console.log(text));
  const link = bridge(messenger, transport, { types, incoming: TextMessage });
  await link.ready;

  const report = waitFor(messenger, TextMessage, {
    filter: ({ text }) => text.startsWith('The referee saw'),
    timeout: 30_000,
  });
  messenger.send(new BallKickedMessage('Bo', { x: 10, y: 35 }));
  messenger.send(new BallKickedMessage('Ada', { x: 52, y: 1 }));
  messenger.send(new GamePausedMessage(true));
  await report;
  await link.close();
}
