import { Message } from 'boo-messenger';

export abstract class BallMessage extends Message {}
export class BallKicked extends BallMessage {
  readonly player: string;
  constructor(player: string) {
    super();
    this.player = player;
  }
}
export class BallOutOfBounds extends BallMessage {}
