// It imports a class, and makes no use of the list.
import { Messenger } from 'boo-messenger';
import { BallKicked } from './messages';

export function isKickHeard() {
  const messenger = new Messenger();
  messenger.listen({ onMsgBallKicked() {} });
  return messenger.send(new BallKicked('Ada'));
}
