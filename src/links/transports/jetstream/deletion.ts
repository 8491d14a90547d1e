// Finds out whether what a link needs was deleted under it.
import { MessengerError } from '../../../core/index.js';
import { sleep } from '../../../extras/waiting.js';
import { notesStreamOf } from './notes.js';
import { isNotFound } from './server.js';
import type { SetUp } from './set-up.js';
import type { Settings } from './settings.js';

const PAUSE = 250;
/** A cluster that is starting may deny for a while that it has something. */
const LOOKS = { atServer: 2, atCluster: 20 };

/** Gives the reason for the link to end, if there is one. It rejects if the server does not say. */
export async function findDeletion(
  setUp: SetUp,
  settings: Settings,
): Promise<MessengerError | undefined> {
  const isCluster = setUp.server.connection.info?.cluster !== undefined;
  let missing = await whatIsMissing(setUp, settings);
  for (let look = 1; missing && look < (isCluster ? LOOKS.atCluster : LOOKS.atServer); look++) {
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
  if (await isMissing(manager.streams.info(stream))) return `stream ${stream}`;
  if (consumer === undefined) return undefined;
  if (await isMissing(manager.consumers.info(stream, settings.consumer!)))
    return `consumer ${settings.consumer}`;
  if (consumer.notes && (await isMissing(manager.streams.info(notes)))) return `stream ${notes}`;
  return undefined;
}

function isMissing(info: Promise<unknown>): Promise<boolean> {
  return info.then(
    () => false,
    (error) => isNotFound(error) || Promise.reject(error),
  );
}
