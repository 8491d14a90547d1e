// Whether dropping the oldest message costs more in a longer stream.
import { Message, Messenger, stream } from 'boo-messenger';
import { check } from './fixtures.mjs';
import { timeAgainst, timed } from './measure.mjs';

const SENDS = 5000;

class Reading extends Message {
  constructor(number) {
    super();
    this.number = number;
  }
}

function fullStream(limit) {
  const messenger = new Messenger();
  const readings = stream(messenger, Reading, { limit, overflow: 'drop-oldest' });
  let sent = 0;
  function send(sends) {
    for (let i = 0; i < sends; i++) messenger.send(new Reading(sent++));
  }
  send(limit);
  return {
    slice: () => timed(() => send(SENDS)),
    async checkHoldsNewest() {
      messenger.dispose();
      let expected = sent - limit;
      for await (const { number } of readings) check('Next in the stream', number, expected++);
      check('End of the stream', expected, sent);
    },
  };
}

export async function streamAgainst(limit, baseLimit) {
  const [long, short] = [fullStream(limit), fullStream(baseLimit)];
  const result = timeAgainst(long.slice, short.slice);
  await long.checkHoldsNewest();
  await short.checkHoldsNewest();
  return result;
}
