import type { Listener } from 'boo-messenger';
import {
  type BallInGoalMessage,
  type BallKickedMessage,
  type BallMessage,
  type GamePausedMessage,
  type messages,
  type TextMessage,
} from '../../messages/index.js';
import { HALF_LENGTH } from './pitch.js';

/** Hears everything: `listen(commentator)`. */
export class Commentator implements Listener<Commentator, typeof messages> {
  constructor(private readonly say: (line: string) => void) {}

  onMsgBallKicked({ player, to }: BallKickedMessage): void {
    this.say(Math.abs(to.x) > HALF_LENGTH ? `${player} shoots...` : `${player} plays it forward.`);
  }

  onMsgBallInGoal({ player }: BallInGoalMessage): void {
    this.say(`It's in! ${player} scores!`);
  }

  /** The fallback for any ball message that has no method of its own. */
  onMsgBall({ player }: BallMessage): void {
    this.say(`${player} will want that one back.`);
  }

  onMsgGamePaused({ paused }: GamePausedMessage): void {
    this.say(paused ? 'The players take a break.' : 'Play resumes.');
  }

  onMsgText({ text }: TextMessage): void {
    this.say(text);
  }
}
