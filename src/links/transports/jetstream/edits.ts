// An operator may edit a consumer under its members, so each looks at it again now and then.
import { MessengerError } from '../../../core/index.js';
import type { TransportHost } from '../../link/transport.js';
import { checkConsumer, findConsumer, warnOfFilter } from './consumers.js';
import { recordClasses } from './members.js';
import type { SetUp } from './set-up.js';
import type { Settings } from './settings.js';

const LOOK_EVERY = 10_000;

/** The result stops it. */
export function watchForEdits(
  { server, consumer }: SetUp,
  settings: Settings,
  { incoming, link }: TransportHost,
): () => void {
  const given = new Set<string>();
  function warnOnce(warning: MessengerError): void {
    if (given.has(warning.message)) return;
    given.add(warning.message);
    link!.warn(warning);
  }

  async function look(): Promise<void> {
    const config = await findConsumer(server.manager, settings);
    if (config === undefined) return;
    // Narrowing forgets the classes that are still in use too.
    if (consumer?.notes) await recordClasses(consumer.notes, link!.listed);
    warnOfFilter(config, settings, warnOnce);
    try {
      checkConsumer(config, settings, incoming);
    } catch (error) {
      const text = `An edit on the server may lose messages. ${(error as Error).message}`;
      warnOnce(new MessengerError('WEAK_SETTING', text));
    }
  }

  // The reader reports a server that does not answer, and the next look makes up for this one.
  const timer = setInterval(() => look().catch(() => {}), LOOK_EVERY);
  return () => clearInterval(timer);
}
