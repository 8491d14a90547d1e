import type { Listener, Messenger } from 'boo-messenger';
import { type BallInGoal, type BallMessage, GoalAwarded, type messages } from './messages';

export class Referee implements Listener<Referee, typeof messages> {
  readonly calls: string[] = [];

  constructor(private readonly messenger: Messenger) {}

  onMsgMatchStarted() {
    this.calls.push('onMsgMatchStarted');
  }

  onMsgBall({ player }: BallMessage) {
    this.calls.push(`onMsgBall ${player}`);
  }

  onMsgBallInGoal({ player }: BallInGoal) {
    this.calls.push(`onMsgBallInGoal ${player}`);
    this.messenger.send(new GoalAwarded(player));
  }
}
