import { BallKickedMessage, type Spot } from '../../messages/index.js';
import { HALF_LENGTH } from './pitch.js';

export const REDS = ['Ada', 'Bo', 'Cleo'];
export const BLUES = ['Dev', 'Eli', 'Fay'];

/** Both teams. The same seed plays the same match. */
export class Players {
  constructor(private seed: number) {}

  /** Somebody gets to the ball: a shot if the goal is near, and a pass if not. */
  nextKick(ball: Spot): BallKickedMessage {
    const forward = this.random() < 0.5 ? 1 : -1;
    const player = (forward > 0 ? REDS : BLUES)[Math.floor(this.random() * 3)]!;
    const across = this.random() * 2 - 1;
    const to =
      ball.x * forward > 15
        ? { x: forward * (HALF_LENGTH + 2), y: across * 10 }
        : { x: ball.x + forward * (18 + this.random() * 15), y: across * 33 };
    return new BallKickedMessage(player, to);
  }

  private random(): number {
    this.seed = (this.seed * 48271) % 2147483647;
    return this.seed / 2147483647;
  }
}
