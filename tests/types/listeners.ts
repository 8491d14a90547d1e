// Compiled, never run. tests/end-to-end/listener-types.test.ts also checks, on each compiler, that
// the error on the line below a directive has the directive's words.
import {
  handles,
  hermes,
  type Listener,
  type ListenerOfAll,
  type Message,
  Messenger,
  type RequestMessage,
  responds,
  type UnhandledMessage,
  waitFor,
} from 'boo-messenger';
import { bridge, type Transport } from 'boo-messenger/bridge';
import { findOrphans, findUnhandled } from 'boo-messenger/devtools';
import { TestMessenger } from 'boo-messenger/testing';
import {
  type ball,
  type BallInGoalMessage,
  BallKicked,
  type BallMessage,
  type ballMessages,
  type Card,
  type Changed,
  GetScore,
  type MessageBallOut,
  type Messages,
  messages,
  type RedCard,
  type Stamp,
  type unusual,
  type unusualMessages,
  type Whistle,
  type YellowCard,
} from './listed/index.js';

type All = typeof messages;

// The four mistakes, each beside the right program.

export class Commentator implements Listener<Commentator, All> {
  onMsgBallKicked(_: BallKicked) {}
  onMsgBallInGoal(_: BallInGoalMessage) {}
}

export class AfterRenaming implements Listener<AfterRenaming, All> {
  // @ts-expect-error No message class in the list is called BallStruck.
  onMsgBallStruck(_: BallKicked) {}
  onMsgBallInGoal(_: BallInGoalMessage) {}
}

export class Misspelt implements Listener<Misspelt, All> {
  // @ts-expect-error No message class in the list is called BallInGaol.
  onMsgBallInGaol() {}
  // @ts-expect-error The method for the class BallMessage must be called onMsgBall.
  onMsgBallMessage() {}
  // @ts-expect-error The method for the class MessageBallOut must be called onMsgBallOut.
  onMsgMessageBallOut() {}
  // @ts-expect-error The method for the class BallKicked must be called onMsgBallKicked.
  onMSgBallKicked() {}
  // @ts-expect-error No message class in the list is called Pitch.
  onMsgPitch() {}
  // @ts-expect-error No message class in the list is called Wistle.
  OnMsgWistle = () => {};
  // @ts-expect-error No message class in the list is called Crad.
  onMsgCrad?: () => void;
}

export class WrongParameter implements Listener<WrongParameter, All> {
  // @ts-expect-error is called with one BallKicked, which does not fit
  onMsgBallKicked(_: BallInGoalMessage) {}
  // @ts-expect-error is called with one Ball, which does not fit
  onMsgBall(_: MessageBallOut) {}
  // @ts-expect-error is called with one Whistle, which does not fit
  onMsgWhistle(_: Whistle, __: number) {}
  // @ts-expect-error is called with one YellowCard, which does not fit
  onMsgYellowCard = (_: RedCard) => {};
  // @ts-expect-error is called with one Message, which does not fit
  onMsg(_: Whistle) {}
}

export class Referee implements ListenerOfAll<Referee, typeof ball> {
  onMsgBallKicked(_: BallKicked) {}
  onMsgBallInGoal(_: BallInGoalMessage) {}
  OnMsgBallOut(_: MessageBallOut) {}
}

// @ts-expect-error Property 'onMsgBallOut' is missing
export class BeforeSubclass implements ListenerOfAll<BeforeSubclass, typeof ballMessages> {
  onMsgBallKicked() {}
  onMsgBallInGoal() {}
}

// Exceptions.

export class Linesman implements ListenerOfAll<Linesman, typeof ball, 'BallKicked' | 'BallInGoal'> {
  onMsgBallOut() {}
  onMsgBall() {}
}

// @ts-expect-error Type '"BallStruck"' does not satisfy the constraint
export type StaleException = ListenerOfAll<Referee, typeof ball, 'BallStruck'>;

export class MisspeltReferee
  extends Referee
  implements ListenerOfAll<MisspeltReferee, typeof ball>
{
  // @ts-expect-error No message class in the list is called Bal.
  onMsgBal() {}
}

export class PausedReferee
  extends Referee
  implements ListenerOfAll<PausedReferee, typeof ball & Pick<typeof unusual, 'Whistle'>>
{
  onMsgWhistle(_: Whistle) {}
}

// Joining, and what is no list.

type WithWhistle = typeof ballMessages & Pick<typeof unusual, 'Whistle'>;

export class ListAndModule extends Referee implements ListenerOfAll<ListAndModule, WithWhistle> {
  onMsgWhistle(_: Whistle) {}
}

// @ts-expect-error Property 'onMsgWhistle' is missing
export class NoWhistle extends Referee implements ListenerOfAll<NoWhistle, WithWhistle> {}

export class TwoLists implements Listener<TwoLists, typeof ballMessages & typeof unusualMessages> {
  onMsgBall() {}
  onMsgWhistle() {}
}

// @ts-expect-error Messages has no message class.
export class OfClass implements ListenerOfAll<OfClass, typeof BallKicked> {}

// @ts-expect-error Messages has no message class.
export class OfUnion implements ListenerOfAll<OfUnion, typeof ball | typeof unusual> {}

// @ts-expect-error Messages has no message class.
export class OfArray implements ListenerOfAll<OfArray, (typeof BallKicked)[]> {}

// Every kind of message class. An abstract class and a request need no method.

export class Official implements ListenerOfAll<Official, typeof unusual> {
  onMsgChanged(_: Changed<string>) {}
  onMsgYellowCard(_: YellowCard) {}
  onMsgRedCard(_: RedCard) {}
  onMsgWhistle(_: Whistle) {}
  onMsgStamped(_: Whistle & Stamp) {}
  onMsgMessages(_: Messages) {}
  @responds(GetScore) score() {
    return 1;
  }
}

type Cards = Pick<typeof unusual, 'Card' | 'YellowCard' | 'RedCard'>;

// @ts-expect-error Property 'onMsgYellowCard' is missing
export class NoProtected implements ListenerOfAll<NoProtected, Cards> {
  onMsgRedCard() {}
}

// @ts-expect-error Property 'onMsgRedCard' is missing
export class NoPrivate implements ListenerOfAll<NoPrivate, Cards> {
  onMsgYellowCard() {}
}

// Every kind of listener.

abstract class Person {
  protected name = '';
  abstract onMsgCard(card: Card): void;
  onMsgWhistle() {}
}

export class Fan<Seat> extends Person implements Listener<Fan<Seat>, All> {
  #cheers = 0;
  private mood = 'calm';
  seat?: Seat;
  friend?: this;
  onMsgCount = 0;
  onmessage = null;
  [key: symbol]: unknown;

  static onMsgNothing() {}
  onMove() {}
  onmsgbox() {}
  onMsgCard(_: Card) {}
  onMsg(_: Message) {}
  onMsgRequest(_: RequestMessage<unknown>) {}
  onMsgUnhandled(_: UnhandledMessage) {}
  onMsgBall = ({ player }: { player: string }) => player + this.mood;
  onMsgRedCard?: (card: RedCard | YellowCard) => void;
  async onMsgBallInGoal(_: BallMessage, __ = 1) {}
  onMsgYellowCard<M extends Card>(card: M) {
    return [card, this];
  }
  onMsgBallOut(_: MessageBallOut): void;
  onMsgBallOut(_: string): void;
  onMsgBallOut(_: unknown) {}
  @handles(BallKicked) cheer() {
    return this.#cheers++;
  }

  constructor() {
    super();
    hermes.listen(this);
  }
}

// The list fits wherever families do.

declare const transport: Transport;
hermes.configure({ messages });
hermes.listen(messages, new Commentator());
bridge(new Messenger({ messages }), transport, { types: messages, outgoing: messages });
findOrphans(hermes, messages);
findUnhandled(new Commentator(), messages);

declare const onlyBall: typeof ballMessages;
hermes.on(onlyBall, ({ player }) => player.length);
waitFor(hermes, onlyBall).then(({ player }) => player.length);
new TestMessenger({ messages }).sent(onlyBall).map(({ player }) => player.length);
// @ts-expect-error Property 'player' does not exist
hermes.on(messages, (message) => message.player);
// @ts-expect-error Property 'push' does not exist
messages.push(BallKicked);
// @ts-expect-error MessageList
hermes.configure({ messages: [BallKicked] });
