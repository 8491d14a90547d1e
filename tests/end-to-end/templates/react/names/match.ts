// Classes whose names a bundler or a minifier is tempted to change.
import { handles, Message, Messenger } from 'boo-messenger';
import { BallKicked } from '../src/messages';

/** It refers to itself, and has a static field to lower. */
class Whistle extends Message {
  static readonly final = new Whistle();
}

/** It has the name of a global that the bundle uses. */
class Text extends Message {}

export function play(): string {
  class Corner extends Message {}
  const heard: string[] = [];

  class Referee {
    onMsgBallKicked() {
      heard.push('kick');
    }
    onMsgCorner() {
      heard.push('corner');
    }
    onMsgText() {
      heard.push('text');
    }
    onMsgWhistle() {
      heard.push('whistle');
    }
    @handles(Whistle)
    leave() {
      heard.push('end');
    }
  }

  const messenger = new Messenger();
  messenger.listen(new Referee());
  for (const message of [new BallKicked('Ada'), new Corner(), new Text(), Whistle.final])
    messenger.send(message);
  return heard.sort().join(' ');
}
