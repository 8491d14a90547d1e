import { CANVAS, Game } from 'phaser';
import { BallKicked } from './messages';
import { Pitch } from './pitch';

const game = new Game({
  type: CANVAS,
  parent: 'game',
  width: 80,
  height: 80,
  banner: false,
  audio: { noAudio: true },
});
game.scene.add('pitch', Pitch, true);

const kick = () => BallKicked.send('Ada');
document.querySelector('button')!.onclick = kick;

// For the test, which stops and starts the scene.
Object.assign(window, { game, kick, Pitch });
