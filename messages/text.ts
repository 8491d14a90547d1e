import { Message } from 'boo-messenger';

export class TextMessage extends Message {
  constructor(readonly text: string) {
    super();
  }
}
