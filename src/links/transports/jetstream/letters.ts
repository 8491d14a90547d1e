// How a dead letter is kept: its payload as it came, in a stream of its own, with headers that say why.
import type { JetStreamClient } from '@nats-io/jetstream';
import { withCause } from '../../../core/errors.js';
import type { Failure } from '../../link/abilities.js';
import { readTraceHeaders } from '../nats/trace-headers.js';
import type { Received } from './received.js';
import { storeOnce } from './server.js';
import { ROOM_FOR_HEADERS, type Settings } from './settings.js';

/** The details of a dead letter, as JSON and then percent-encoded. */
export const LETTER_HEADER = 'Boo-Letter';

/** So that it fits among the details. */
export const LONGEST_ID = 200;

export interface LetterDetails {
  readonly id: string;
  readonly subject: string;
  readonly type: string;
  readonly attempts: number;
  readonly error: Failure['error'];
  /** Set if the payload had no room beside the headers, and is only in the stream, at this place. */
  readonly sequence?: number | undefined;
}

export const deadStreamOf = (stream: string): string => `${stream}-dead`;
export const deadSubjectOf = (stream: string, consumer: string): string =>
  `_DEAD.${stream}.${consumer}`;

export function brief({ name, message }: Failure['error']): Failure['error'] {
  return { name: name.slice(0, 100), message: message.slice(0, 800) };
}

export async function keepAsLetter(
  client: JetStreamClient,
  { stream, consumer }: Settings,
  message: Received,
  given: { type: string; attempts: number; error: Failure['error']; maxPayload: number },
): Promise<void> {
  const fits = message.data.length + ROOM_FOR_HEADERS <= given.maxPayload;
  const details: LetterDetails = {
    id: message.id.slice(0, LONGEST_ID),
    subject: message.subject,
    type: given.type,
    attempts: given.attempts,
    error: brief(given.error),
    sequence: fits ? undefined : message.sequence,
  };
  const headers = {
    [LETTER_HEADER]: encodeURIComponent(JSON.stringify(details)),
    // So that a retry is in the same trace.
    ...readTraceHeaders(message),
  };
  await storeOnce(client, deadSubjectOf(stream, consumer!), fits ? message.data : undefined, {
    headers,
    // So a crash between this and the acknowledgement makes no second letter.
    msgID: `${consumer}-${message.sequence}-${message.storedAt}`,
  }).catch((error: Error) => {
    if (error.name !== 'JetStreamNotEnabled') throw error;
    const text = `the stream ${deadStreamOf(stream)} does not answer. If it was deleted, bridge again to make it anew`;
    throw withCause(new Error(text), error);
  });
}
