import type { Listener, Messenger } from 'boo-messenger';
import {
  BallInGoalMessage,
  type BallKickedMessage,
  BallOutOfBoundsMessage,
  type messages,
  type Spot,
} from '../../messages/index.js';

export const HALF_LENGTH = 50;
export const HALF_WIDTH = 30;
export const HALF_GOAL = 6;
export const CENTRE: Spot = { x: 0, y: 0 };

/** Knows where the ball is, and says when it crosses a line. */
export class Pitch implements Listener<Pitch, typeof messages> {
  ball = CENTRE;

  constructor(private readonly messenger: Messenger) {}

  onMsgBallKicked({ player, to }: BallKickedMessage): void {
    const pastGoalLine = Math.abs(to.x) > HALF_LENGTH;
    const out = pastGoalLine || Math.abs(to.y) > HALF_WIDTH;
    this.ball = out ? CENTRE : to;
    if (pastGoalLine && Math.abs(to.y) < HALF_GOAL) {
      this.messenger.send(new BallInGoalMessage(player, to.x > 0 ? 'Reds' : 'Blues'));
    } else if (out) {
      this.messenger.send(new BallOutOfBoundsMessage(player));
    }
  }
}
