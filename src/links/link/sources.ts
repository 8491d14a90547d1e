// Which link a message came in by.
import { classOfMessage } from '../../core/extension.js';
import type { Message } from '../../core/index.js';

/** What a message remembers of a link. A retained message must not keep the link itself alive. */
export interface Source {
  /** Links are numbered as they open. */
  readonly number: number;
  readonly peer: unknown;
}

/** On a message that a bridge has made. A WeakMap would cost the collector too much for each. */
const CAME_BY = Symbol('came by');

const EVERY_LINK: Source = { number: -1, peer: undefined };

interface Arrived {
  readonly [CAME_BY]?: Source;
}

/**
 * The `peer` of the link that a message or request came in by. Undefined for one that was made here.
 *
 * @example
 * room.on(Moved, (move) => game.move(peerOf(move) as Player, move.to));
 */
export function peerOf(message: Message): unknown {
  classOfMessage(message);
  return (message as Arrived)[CAME_BY]?.peer;
}

export function markCameBy(message: Message, link: Source): void {
  Object.defineProperty(message, CAME_BY, { value: link });
}

/** The mark is permanent, so the message is not echoed even if a handler sends it again later. */
export function cameBy(message: Message, link: Source): boolean {
  const by = (message as Arrived)[CAME_BY];
  return by === link || by === EVERY_LINK;
}

/** For the stored copy of this messenger's own send, which every link has had already. */
export function keepLocal(message: Message): void {
  markCameBy(message, EVERY_LINK);
}
