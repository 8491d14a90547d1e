import { Message } from 'boo-messenger';

export type Team = 'Reds' | 'Blues';
export const HALF_LENGTH = 50;
export class Pitch {}

export abstract class BallMessage extends Message {
  constructor(readonly player: string) {
    super();
  }
}
export class BallKicked extends BallMessage {}
export class BallInGoalMessage extends BallMessage {
  readonly pointFor: Team = 'Reds';
}
export class MessageBallOut extends BallMessage {
  readonly side = 'left';
}
