import { hermes } from 'boo-messenger';
import { CANVAS, Game } from 'phaser';
import { BallKicked, messages } from './messages';
import { Pitch } from './pitch';

hermes.configure({ messages });

const game = new Game({
  type: CANVAS,
  parent: 'game',
  width: 80,
  height: 80,
  banner: false,
  audio: { noAudio: true },
});
game.scene.add('pitch', Pitch, true);

const kick = () => hermes.send(new BallKicked('Ada'));
document.querySelector('button')!.onclick = kick;

// For the test, which stops and starts the scene.
Object.assign(window, { game, kick, Pitch });
