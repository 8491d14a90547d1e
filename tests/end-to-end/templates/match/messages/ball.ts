import { Message } from 'boo-messenger';

export abstract class BallMessage extends Message {
  constructor(readonly player: string) {
    super();
  }
}

export class BallKicked extends BallMessage {}
export class BallInGoal extends BallMessage {}
