import { BallMessage } from './messages';

export class BallKicked extends BallMessage {}

export class Kicks {
  count = 0;
  onMsgBallKicked() {
    this.count++;
  }
}
