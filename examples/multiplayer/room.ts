// A room is a messenger. Clients, the referee and other servers all join that.
import type { NatsConnection } from '@nats-io/transport-node';
import { Messenger } from 'boo-messenger';
import { bridge, peerOf } from 'boo-messenger/bridge';
import { natsTransport } from 'boo-messenger/nats';
import { serveClient } from 'boo-messenger/websocket';
import type { WebSocket } from 'ws';
import { messages } from './message-list.js';
import {
  MatchMessage,
  type Player,
  PlayerSteered,
  RefereeMessage,
  Score,
  ScoreWanted,
  Steer,
  WhoAmI,
} from './messages.js';
import { Referee, TICKS_PER_SECOND } from './referee.js';

export function seat(room: Messenger, socket: WebSocket, player: Player): void {
  serveClient(room, socket, {
    types: messages,
    incoming: Steer,
    outgoing: MatchMessage,
    answers: WhoAmI,
    retained: Score,
    peer: player,
    onError: (error) => console.warn(`${player.id}: ${error}`),
  });
}

/** The server that has the referee. With NATS, edges may join it. */
export async function openRoom(name: string, nats?: NatsConnection): Promise<Messenger> {
  const room = newRoom();
  const referee = new Referee(room);
  room.listen(referee);
  if (nats) {
    const options = { types: messages, incoming: RefereeMessage, outgoing: MatchMessage };
    await bridge(room, natsTransport(nats, { prefix: `match.${name}` }), options).ready;
  }
  referee.announceScore();
  setInterval(() => referee.tick(), 1000 / TICKS_PER_SECOND);
  return room;
}

/** A server that only has clients. */
export async function openEdgeRoom(name: string, nats: NatsConnection): Promise<Messenger> {
  const room = newRoom();
  // NATS shares no state, so the score arrives as a message, and is retained here.
  room.use(Score, (score, next, { via }) => (via === 'retain' ? next() : room.retain(score)));
  const options = { types: messages, incoming: MatchMessage, outgoing: RefereeMessage };
  await bridge(room, natsTransport(nats, { prefix: `match.${name}` }), options).ready;
  room.send(new ScoreWanted());
  return room;
}

function newRoom(): Messenger {
  const room = new Messenger({ messages, onError: (error) => console.error(error) });
  // Who has sent it is known only here, where its socket is.
  room.on(Steer, (steer) => room.send(new PlayerSteered(peerOf(steer) as Player, steer.to)));
  room.respond(WhoAmI, (request) => peerOf(request) as Player);
  return room;
}
