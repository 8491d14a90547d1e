// The messages and handlers that the rows share, and the count of their deliveries.
import { Message, Messenger } from 'boo-messenger';

export class Ball extends Message {}
export class Kick extends Ball {}
export class Other extends Message {}

let deliveries = 0;
export const count = () => void deliveries++;

export class Referee {
  onMsgKick() {
    count();
  }
}

export function check(what, actual, expected) {
  if (actual !== expected) throw new Error(`${what}: ${actual}, and it should be ${expected}.`);
}

/** Does the work, which must call `count` this many times. */
export function delivering(expected, work) {
  const before = deliveries;
  work();
  check('Deliveries', deliveries - before, expected);
}

/** It has four handlers for a `Kick`. */
export function busyMessenger(prepare = (messenger) => messenger) {
  const messenger = prepare(new Messenger());
  for (const type of [Kick, Ball, Message]) messenger.on(type, count);
  messenger.listen(new Referee());
  return messenger;
}

/** Not through `delivering`: a new closure would be compiled again, and that counts as allocation. */
export function sendMany(messenger, message, sends) {
  const before = deliveries;
  for (let i = 0; i < sends; i++) messenger.send(message);
  check('Deliveries', deliveries - before, sends * 4);
}
