import { God, hermes, SubscriptionGroup } from 'boo-messenger';
import {
  BallKickedMessage,
  BallMessage,
  GamePausedMessage,
  messages,
  TextMessage,
} from '../../messages/index.js';
import { Commentator } from './commentator.js';
import { Pitch } from './pitch.js';
import { Players } from './players.js';
import { Referee } from './referee.js';
import { Scoreboard } from './scoreboard.js';

hermes.configure({ messages });

const pitch = new Pitch(hermes);
const referee = new Referee(hermes);
const scoreboard = God.inst.get(Scoreboard);
const players = new Players(2026);

// First, so that a kick is described before the goal that it causes.
hermes.listen(new Commentator(console.log), { priority: 1 });
hermes.listen(pitch);
const officials = new SubscriptionGroup().add(
  hermes.listen(BallMessage, referee),
  hermes.listen(scoreboard),
);
GamePausedMessage.on(({ paused }) => (paused ? officials.pause() : officials.resume()));

function playHalf(): void {
  for (let kick = 0; kick < 9; kick++) hermes.send(players.nextKick(pitch.ball));
}

TextMessage.send('Kick-off!');
playHalf();
TextMessage.send('Half-time.');
GamePausedMessage.send(true);
// The officials are paused, so this one does not count.
BallKickedMessage.send('The mascot', { x: 52, y: 0 });
GamePausedMessage.send(false);
playHalf();

console.log(`\nGoals: ${scoreboard.goals.join(', ')}`);
console.log(`Full time, after ${referee.kicks} kicks: ${scoreboard}`);
