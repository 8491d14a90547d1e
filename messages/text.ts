import { Message } from 'boo-messenger';

export class TextMessage extends Message {
  static messageName = 'Text';

  constructor(readonly text: string) {
    super();
  }
}
