// How a dead letter is kept: its payload as it came, in a stream of its own, with headers that say why.
import type { JetStreamClient, JsMsg } from '@nats-io/jetstream';
import { headers } from '@nats-io/nats-core';
import type { Failure } from '../../bridge/transport.js';

import { ROOM_FOR_HEADERS } from './settings.js';

/** The details of a dead letter, as JSON and then percent-encoded. */
export const LETTER_HEADER = 'Boo-Letter';
/** On a letter that is retried: its first id, and the one consumer that it is for. */
export const ID_HEADER = 'Boo-Id';
export const FOR_HEADER = 'Boo-For';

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

/** The same for each delivery, and after a dead letter is retried. Another publisher may give none. */
export function idOf({ headers: given, info }: JsMsg): string {
  const first = given?.get(ID_HEADER);
  if (first) return first;
  return given?.get('Nats-Msg-Id') || `${info.stream}-${info.streamSequence}`;
}

export async function keepAsLetter(
  client: JetStreamClient,
  message: JsMsg,
  given: { type: string; attempts: number; error: Failure['error']; maxPayload: number },
): Promise<void> {
  const { stream, consumer, streamSequence, timestampNanos } = message.info;
  const fits = message.data.length + ROOM_FOR_HEADERS <= given.maxPayload;
  const details: LetterDetails = {
    id: idOf(message).slice(0, 200),
    subject: message.subject,
    type: given.type,
    attempts: given.attempts,
    error: { name: given.error.name.slice(0, 100), message: given.error.message.slice(0, 800) },
    sequence: fits ? undefined : streamSequence,
  };
  const letterHeaders = headers();
  letterHeaders.set(LETTER_HEADER, encodeURIComponent(JSON.stringify(details)));
  await client.publish(deadSubjectOf(stream, consumer), fits ? message.data : undefined, {
    headers: letterHeaders,
    // So a crash between this and the acknowledgement makes no second letter.
    msgID: `${consumer}-${streamSequence}-${timestampNanos}`,
  });
}
