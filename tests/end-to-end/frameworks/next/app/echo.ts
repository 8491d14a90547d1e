import { handles, Message, sendOnCreate } from 'boo-messenger';

export class Said extends Message {
  constructor(readonly text: string) {
    super();
  }
}

@sendOnCreate
export class Shouted extends Said {}

export class Echo {
  constructor(readonly hear: (text: string) => void) {}
  @handles(Said) echo({ text }: Said) {
    this.hear(text);
  }
}
