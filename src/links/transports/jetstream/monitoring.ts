// Detects changes on the server while a link runs: an altered consumer, or a deleted stream or
// consumer.
import { MessengerError } from '../../../core/index.js';
import { sleep } from '../../../extras/waiting.js';
import { checkConsumer, findConsumer, warnOfFilter } from './consumers.js';
import { recordClasses } from './members.js';
import { notesStreamOf } from './notes.js';
import type { Reader } from './reader.js';
import { ifFound } from './server.js';
import type { SetUp } from './set-up.js';
import type { Settings } from './settings.js';

const CHECK_INTERVAL = 10_000;
const PAUSE = 250;
/** A cluster that is starting may report for a while that something is missing. */
const CHECKS = { atServer: 2, atCluster: 20 };

/** An operator may change the consumer, so each member checks it regularly. The result stops that. */
export function watchConsumerConfig(reader: Reader): () => void {
  const { host, link, manager, notes, settings } = reader.parts;

  async function check(): Promise<void> {
    const config = await findConsumer(manager, settings);
    if (config === undefined) return;
    // Narrowing a consumer deletes the record of classes, including those that are still in use.
    if (notes) await recordClasses(notes, link.listed);
    warnOfFilter(config, settings, (warning) => reader.warnOnce(warning));
    try {
      checkConsumer(config, settings, host.incoming);
    } catch (error) {
      const text = `An edit on the server may lose messages. ${(error as Error).message}`;
      reader.warnOnce(new MessengerError('WEAK_SETTING', text));
    }
  }

  // The reader reports a server that does not answer, and the next check makes up for this one.
  const timer = setInterval(() => check().catch(() => {}), CHECK_INTERVAL);
  return () => clearInterval(timer);
}

/** Gives the reason for the link to end, if there is one. It rejects if the server does not say. */
export async function findDeletion(
  setUp: SetUp,
  settings: Settings,
): Promise<MessengerError | undefined> {
  const isCluster = setUp.server.connection.info?.cluster !== undefined;
  let missing = await whatIsMissing(setUp, settings);
  for (
    let check = 1;
    missing && check < (isCluster ? CHECKS.atCluster : CHECKS.atServer);
    check++
  ) {
    await sleep(PAUSE);
    missing = await whatIsMissing(setUp, settings);
  }
  if (missing === undefined) return undefined;
  const text = `The ${missing} was deleted, so the link has ended. Bridge again to make it anew. A new consumer begins at "start", so it may repeat or skip messages.`;
  return new MessengerError('STREAM_MISMATCH', text);
}

async function whatIsMissing(
  { server: { manager }, consumer }: SetUp,
  settings: Settings,
): Promise<string | undefined> {
  const { stream } = settings;
  const notes = notesStreamOf(stream);
  if (!(await ifFound(manager.streams.info(stream)))) return `stream ${stream}`;
  if (consumer === undefined) return undefined;
  if (!(await findConsumer(manager, settings))) return `consumer ${settings.consumer}`;
  if (consumer.notes && !(await ifFound(manager.streams.info(notes)))) return `stream ${notes}`;
  return undefined;
}
