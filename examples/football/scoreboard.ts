import { handles } from 'boo-messenger';
import { BallInGoalMessage } from '../../messages/index.js';

/** Routed by a decorator, so its method may have any name. */
export class Scoreboard {
  readonly score = { Reds: 0, Blues: 0 };
  readonly goals: string[] = [];

  @handles(BallInGoalMessage)
  addGoal({ player, pointFor }: BallInGoalMessage): void {
    this.score[pointFor]++;
    this.goals.push(`${player} (${pointFor})`);
  }

  toString(): string {
    return `Reds ${this.score.Reds} - ${this.score.Blues} Blues`;
  }
}
