// The end of the bridge that is minified. tests/support/match.ts is the other.
import { Messenger } from 'boo-messenger';
import { bridge } from 'boo-messenger/bridge';
import { webSocketTransport } from 'boo-messenger/websocket';
import { GoalAwarded, MatchEnded, MatchStarted, messages } from './messages';
import { Referee } from './referee';

/** Gives the methods that ran, and the names that the build has left to the classes. */
export async function play(url: string) {
  const messenger = new Messenger({ messages });
  const referee = new Referee(messenger);
  messenger.listen(referee);
  const socket = new WebSocket(url);
  const link = bridge(messenger, webSocketTransport(socket), {
    types: messages,
    outgoing: [MatchStarted, GoalAwarded],
  });
  await link.ready;

  const ended = new Promise((resolve) => messenger.on(MatchEnded, resolve));
  messenger.send(new MatchStarted());
  await ended;
  await link.close();
  socket.close();
  return { calls: referee.calls, names: messages.map(({ name }) => name) };
}
