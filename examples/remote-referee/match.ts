// The two sides of a match whose referee is somewhere else. Neither knows where.
import { Messenger, RequestMessage, waitFor } from 'boo-messenger';
import { bridge, type Transport } from 'boo-messenger/bridge';
import {
  BallKickedMessage,
  BallMessage,
  GamePausedMessage,
  messages,
  TextMessage,
} from '../../messages/index.js';
import { Pitch } from '../football/pitch.js';
import { Referee } from '../football/referee.js';
import { Scoreboard } from '../football/scoreboard.js';

class GetScore extends RequestMessage<{ kicks: number; score: string }> {}

const types = [...messages, GetScore];

/** Referees until the game is paused. `whenReady` is called once the players can begin. */
export async function referee(transport: Transport, whenReady?: () => void): Promise<void> {
  const messenger = new Messenger();
  const official = new Referee(messenger);
  messenger.listen(BallMessage, official);
  const scoreboard = new Scoreboard();
  messenger.listen(scoreboard);
  messenger.respond(GetScore, () => ({ kicks: official.kicks, score: scoreboard.toString() }));
  const fullTime = waitFor(messenger, GamePausedMessage);
  const link = bridge(messenger, transport, { types, outgoing: TextMessage, answers: GetScore });
  await link.ready;
  whenReady?.();

  await fullTime;
  await link.close();
}

export async function play(transport: Transport): Promise<void> {
  const messenger = new Messenger();
  messenger.listen(new Pitch(messenger));
  messenger.on(TextMessage, ({ text }) => console.log(text));
  const link = bridge(messenger, transport, { types, incoming: TextMessage, asks: GetScore });
  await link.ready;

  messenger.send(new BallKickedMessage('Bo', { x: 10, y: 35 }));
  messenger.send(new BallKickedMessage('Ada', { x: 52, y: 1 }));
  const { kicks, score } = await messenger.requestAsync(new GetScore());
  console.log(`The referee saw ${kicks} kicks: ${score}.`);
  messenger.send(new GamePausedMessage(true));
  await link.close();
}
