import { MessageQueue, Messenger, type Subscription } from 'boo-messenger';
import { trace } from 'boo-messenger/devtools';
import {
  BallKickedMessage,
  BallMessage,
  GamePausedMessage,
  messages,
  TextMessage,
} from '../../messages/index.js';
import { Commentator } from '../football/commentator.js';
import { HALF_LENGTH, Pitch } from '../football/pitch.js';
import { Players } from '../football/players.js';
import { Referee } from '../football/referee.js';
import { Scoreboard } from '../football/scoreboard.js';
import { byId, element } from './page.js';
import { PitchView } from './pitch-view.js';
import { drawTrace } from './trace-view.js';
import { TreeView } from './tree-view.js';

const TURN_MS = 1900;

const messenger = new Messenger({ messages });
const queue = new MessageQueue(messenger);
const record = trace(messenger, { limit: 40 });

// The same four listeners as in the terminal.
const pitch = new Pitch(messenger);
const referee = new Referee(messenger);
const scoreboard = new Scoreboard();
const commentator = new Commentator((line) => {
  const list = byId('commentary');
  list.prepend(element('li', line));
  list.children[6]?.remove();
});
const players = new Players(2026);

const view = new PitchView(() => pitch.ball, queue.schedule);
messenger.listen(view);
const tree = new TreeView(messages);
messenger.use((message, next) => {
  tree.light(message);
  return next();
});

function addSwitch(name: string, subscription: Subscription, caption: string): HTMLElement {
  const input = Object.assign(element('input'), {
    type: 'checkbox',
    role: 'switch',
    checked: true,
  });
  input.addEventListener('change', () =>
    input.checked ? subscription.resume() : subscription.pause(),
  );
  const small = element('small', caption);
  byId('listeners').append(element('label', input, element('span', name, small)));
  return small;
}

const refereeCaption = addSwitch('Referee', messenger.listen(BallMessage, referee), '');
refereeCaption.id = 'kicks';
addSwitch('Scoreboard', messenger.listen(scoreboard), '@handles(BallInGoal)');
addSwitch('Commentator', messenger.listen(commentator, { priority: 1 }), 'everything, first');
addSwitch('Pitch', messenger.listen(pitch, { scheduler: view.onLanding }), 'kicks, as they land');

let nextTurn = performance.now() + TURN_MS;
function kick(message: BallKickedMessage): void {
  queue.post(message);
  nextTurn = performance.now() + TURN_MS;
}

const autoplay = byId<HTMLInputElement>('autoplay');
autoplay.addEventListener('change', () => queue.post(new GamePausedMessage(!autoplay.checked)));
byId('pitch').addEventListener('click', (event) =>
  kick(new BallKickedMessage('Visitor', view.spotAt(event))),
);
byId('shoot').addEventListener('click', () =>
  kick(new BallKickedMessage('Visitor', { x: HALF_LENGTH + 2, y: 2 })),
);

function frame(now: number): void {
  requestAnimationFrame(frame);
  if (autoplay.checked && now > nextTurn) kick(players.nextKick(pitch.ball));
  if (queue.flush()) {
    byId('score').textContent = `${scoreboard.score.Reds} - ${scoreboard.score.Blues}`;
    refereeCaption.textContent = `ball family, kicks: ${referee.kicks}`;
    drawTrace(record);
  }
  view.draw(now);
}

queue.post(new TextMessage('Kick-off!'));
requestAnimationFrame(frame);
