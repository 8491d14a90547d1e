import { Message } from 'boo-messenger';

export class GamePausedMessage extends Message {
  static messageName = 'GamePaused';

  constructor(readonly paused: boolean) {
    super();
  }
}
