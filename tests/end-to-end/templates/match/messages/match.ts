import { Message } from 'boo-messenger';

export abstract class MatchMessage extends Message {}

export class MatchStarted extends MatchMessage {}
export class MatchEnded extends MatchMessage {}

export class GoalAwarded extends MatchMessage {
  constructor(readonly scorer: string) {
    super();
  }
}
