import type { ListenerOfAll, Messenger } from 'boo-messenger';
import type * as ball from '../../messages/ball.js';
import {
  type BallInGoalMessage,
  type BallOutOfBoundsMessage,
  TextMessage,
} from '../../messages/index.js';

/** Hears the whole ball family through one subscription: `listen(BallMessage, referee)`. */
export class Referee implements ListenerOfAll<Referee, typeof ball> {
  kicks = 0;

  constructor(private readonly messenger: Messenger) {}

  onMsgBallKicked(): void {
    this.kicks++;
  }

  onMsgBallInGoal({ pointFor }: BallInGoalMessage): void {
    this.messenger.send(new TextMessage(`Referee: goal for the ${pointFor}.`));
  }

  onMsgBallOutOfBounds({ player }: BallOutOfBoundsMessage): void {
    this.messenger.send(new TextMessage(`Referee: out, last touched by ${player}.`));
  }
}
