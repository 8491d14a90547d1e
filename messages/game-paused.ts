import { Message } from 'boo-messenger';

export class GamePausedMessage extends Message {
  constructor(readonly paused: boolean) {
    super();
  }
}
