// An operator may edit a consumer under its members, so each looks at it again now and then.
import { MessengerError } from '../../../core/index.js';
import { checkConsumer, findConsumer, warnOfFilter } from './consumers.js';
import { recordClasses } from './members.js';
import type { Reader } from './reader.js';

const LOOK_EVERY = 10_000;

/** The result stops it. */
export function watchForEdits(reader: Reader): () => void {
  const { host, link, manager, notes, settings } = reader.parts;

  async function look(): Promise<void> {
    const config = await findConsumer(manager, settings);
    if (config === undefined) return;
    // Narrowing forgets the classes that are still in use too.
    if (notes) await recordClasses(notes, link.listed);
    warnOfFilter(config, settings, (warning) => reader.warnOnce(warning));
    try {
      checkConsumer(config, settings, host.incoming);
    } catch (error) {
      const text = `An edit on the server may lose messages. ${(error as Error).message}`;
      reader.warnOnce(new MessengerError('WEAK_SETTING', text));
    }
  }

  // The reader reports a server that does not answer, and the next look makes up for this one.
  const timer = setInterval(() => look().catch(() => {}), LOOK_EVERY);
  return () => clearInterval(timer);
}
