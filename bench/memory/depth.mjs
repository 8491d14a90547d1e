// Whether a send costs more when it is made inside other sends.
import { Message, Messenger } from 'boo-messenger';
import { count, delivering, Kick } from './fixtures.mjs';
import { timeAgainst, timed } from './measure.mjs';

const SENDS = 10_000;

class Descend extends Message {
  constructor(levels) {
    super();
    this.levels = levels;
  }
}

/** A handler's depth is the number of sends that are in progress when it starts. */
export function depthAgainst(depth, baseDepth) {
  const [messenger, message] = [new Messenger(), new Kick()];
  messenger.on(Kick, count);
  messenger.on(Descend, ({ levels }) => {
    if (levels > 1) messenger.send(new Descend(levels - 1));
    else for (let i = 0; i < SENDS; i++) messenger.send(message);
  });
  const sliceAt = (levels) => () =>
    timed(() => delivering(SENDS, () => messenger.send(new Descend(levels))));
  return timeAgainst(sliceAt(depth), sliceAt(baseDepth));
}
