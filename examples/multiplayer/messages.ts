// What the page and the servers both import.
import { Message, RequestMessage } from 'boo-messenger';
import { z } from 'zod/mini';

export const ROOMS = ['Meadow', 'Harbour', 'Rooftop'];
export const PITCH = { width: 100, height: 60, goal: 18 };

export type Team = 'red' | 'blue';

export interface Point {
  x: number;
  y: number;
}

/** Who is at the other end of a socket. The server decides it. */
export interface Player {
  readonly id: string;
  readonly name: string;
}

const upTo = (most: number): z.ZodMiniNumber => z.number().check(z.minimum(0), z.maximum(most));

/** All that a client may send: where it wants to go, if anywhere. It also shows that it is still there. */
export class Steer extends Message {
  static schema = z.object({
    to: z.nullable(z.object({ x: upTo(PITCH.width), y: upTo(PITCH.height) })),
  });

  constructor(readonly to: Point | null) {
    super();
  }
}

export class WhoAmI extends RequestMessage<Player> {}

/** The family that clients are sent. */
export abstract class MatchMessage extends Message {}

export class Positions extends MatchMessage {
  constructor(
    readonly ball: Point,
    readonly players: (Player & { team: Team; at: Point })[],
  ) {
    super();
  }
}

export class Goal extends MatchMessage {
  constructor(
    readonly team: Team,
    readonly scorer: string,
  ) {
    super();
  }
}

/** It is retained, so a player who comes late has it at once. */
export class Score extends MatchMessage {
  constructor(readonly goals: Record<Team, number>) {
    super();
  }
}

/** The family that goes to the referee, who may be on another server. */
export abstract class RefereeMessage extends Message {}

export class PlayerSteered extends RefereeMessage {
  constructor(
    readonly player: Player,
    readonly to: Point | null,
  ) {
    super();
  }
}

export class ScoreWanted extends RefereeMessage {}
