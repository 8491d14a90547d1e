// A line that should be marked ends with the id of its message, and any suggestion.
import {
  handles,
  handles as hears,
  Message,
  RequestMessage,
  UnhandledMessage,
} from 'boo-messenger';

abstract class BallMessage extends Message {}
class BallKicked extends BallMessage {
  player = 'Ada';
}
class Whistle extends Message {}
class Renamed extends Message {
  static messageName = 'Goal';
}
class Inherits extends Renamed {}
class Computed extends Message {
  static messageName = String(Math.random());
}
class Changed<T> extends Message {
  value?: T;
}
class GetScore extends RequestMessage<number> {}
const MessageSaved = class extends Message {};
const Timed = <B extends abstract new (...args: never[]) => object>(base: B) =>
  base as B & (new () => { at: number });
class Mixed extends Timed(Whistle) {}
class Pitch {}

export const classes = [Inherits, GetScore, MessageSaved, Mixed, Pitch];

export class Right {
  onMsg(_: Message) {}
  onMsgBall(_: BallMessage) {}
  OnMsgBallKicked(_: BallMessage | undefined) {}
  onMsgBallKicked = ({ player }: { player: string }) => player;
  onMsgWhistle<M extends Message>(_: M) {}
  onMsgGoal(_: Renamed | Whistle) {}
  onMsgInherits(_: Renamed) {}
  onMsgAnyName(_: Computed) {}
  onMsgChanged(_: Changed<string>) {}
  onMsgSaved(..._: unknown[]) {}
  onMsgMixed(_: Whistle) {}
  onMsgGetScore(_: RequestMessage<number>) {}
  onMsgRequest() {}
  onMsgUnhandled(_: UnhandledMessage) {}
  @handles(Whistle) onMsgDecorated() {}
  @hears(Whistle) onMsgAliased = () => {};
  onMsgCount = 0;
  static onMsgStatic() {}
}

export abstract class Wrong {
  onMsgBallKiked() {} // misspelt onMsgBallKicked
  OnMsgWhistleMessage = () => {}; // misspelt OnMsgWhistle
  onMsgRenamed() {} // misspelt onMsgGoal
  onMsgPitch() {} // noClass
  abstract onMsgWeather(): void; // noClass
  onMsgBallKicked(_: Whistle) {} // wrongParameter
  onMsgBall(_: BallKicked) {} // wrongParameter
  onMsgWhistle(_: string) {} // wrongParameter
  onMsg(_: Whistle) {} // wrongParameter
}

const onMsgWistle = () => {};
export const literal = {
  onMsgWhistle(_: Whistle) {},
  onMsgWistle, // misspelt onMsgWhistle: onMsgWistle
  onMsgGaol() {}, // misspelt onMsgGoal
  onMsgBall: (_: Whistle) => {}, // wrongParameter
};
export const { onMsgGaol } = literal;
