import { Message } from 'boo-messenger';

export type Team = 'Reds' | 'Blues';

/** Metres from the centre spot. The Reds attack towards positive x. */
export interface Spot {
  readonly x: number;
  readonly y: number;
}

export abstract class BallMessage extends Message {
  /** The player who touched the ball last. */
  constructor(readonly player: string) {
    super();
  }
}

export class BallKickedMessage extends BallMessage {
  constructor(
    player: string,
    readonly to: Spot,
  ) {
    super(player);
  }
}

export class BallInGoalMessage extends BallMessage {
  constructor(
    player: string,
    readonly pointFor: Team,
  ) {
    super(player);
  }
}

export class BallOutOfBoundsMessage extends BallMessage {}
