import { Message, Messenger } from 'boo-messenger';

abstract class BallMessage extends Message {}
class BallKickedMessage extends BallMessage {
  static create(): BallKickedMessage {
    return new BallKickedMessage();
  }
}
class Whistle extends Message {
  static messageName = 'Whistle';
}

const heard: string[] = [];
class Referee {
  onMsgBallKicked(): void {
    heard.push('kick');
  }
  onMsgWhistle(): void {
    heard.push('whistle');
  }
}

const messenger = new Messenger({ onWarning: ({ code }) => heard.push(code) });
messenger.listen(new Referee());
messenger.send(BallKickedMessage.create());
messenger.send(new Whistle());
console.log(`${heard}`);
