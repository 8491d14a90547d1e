// Checks a frame that has arrived, and makes its message. Nothing in the frame is trusted.
import { isObject } from '../../core/checks.js';
import type { ClassInfo } from '../../core/extension.js';
import { type Message, MessengerError } from '../../core/index.js';
import type { ServedEnd } from '../transports/websocket/served-end.js';
import { type Limits, unpack } from '../values/unpacker.js';
import { type Fields, isRecord } from '../values/walker.js';
import { MAX_TYPE_LENGTH } from './catalog.js';
import type { Frame } from './frames.js';
import type { LinkParts } from './link-parts.js';
import { continueTrace } from './trace-context.js';

const KINDS: readonly unknown[] = ['message', 'request', 'reply', 'failure', 'nobody'];
const MAX_RELAYS = 1000;
const MAX_CALL_LENGTH = 100;

/** What a frame holds, checked but for the class's schema. */
export interface Arrival {
  readonly info: ClassInfo;
  readonly fields: Fields;
}

/** Checks all but the values of the fields. Returns undefined for other traffic. */
export function readFrame(data: unknown, untrustedClient?: ServedEnd): Frame | undefined {
  if (!isObject(data) || !('boo' in data)) return undefined;
  const { boo, kind, type, fields, call, stamp, turn, traceparent, tracestate } = data as Record<
    string,
    unknown
  >;
  if (Number.isInteger(boo) && boo !== 1 && !(boo === 2 && KINDS.includes(kind))) {
    throw new MessengerError(
      'UNKNOWN_VERSION',
      `An envelope of version ${boo as number} arrived, of a kind that this release does not read. Upgrade boo-messenger.`,
    );
  }
  const hasType = typeof type === 'string' && type.length <= MAX_TYPE_LENGTH;
  if (!Number.isInteger(boo) || !hasType || !isRecord(fields)) {
    throw malformed('without a version, a "type" or "fields"');
  }
  // With a forged message id, a client could make us drop another sender's message as a duplicate.
  const frame = (untrustedClient
    ? { boo, kind, type, fields, call, stamp, turn, traceparent, tracestate }
    : data) as unknown as Frame;
  const hasCall = typeof call === 'string' && call.length <= MAX_CALL_LENGTH;
  if (kindOf(frame) !== 'message' && !hasCall) throw malformed('without a "call"');
  if (frame.origin !== undefined && !hasValidId(frame))
    throw malformed('with a damaged "origin", "serial" or "via"');
  return frame;
}

export function kindOf({ boo, kind }: Frame): Frame['kind'] {
  return boo === 1 ? 'message' : kind;
}

export function arrivalOf(frame: Frame, info: ClassInfo, limits: Limits): Arrival {
  return { info, fields: unpack(frame, info, limits) };
}

/** The constructor does not run. No field can reach a setter, since their names were refused. */
export function instantiate({ info, fields }: Arrival): Message {
  const message = Object.create(info.prototype);
  for (const key in fields) message[key] = fields[key];
  return message;
}

/** Makes the message, and records its link, its id and its trace. */
export function messageFrom(link: LinkParts, arrival: Arrival, frame: Frame): Message {
  const message = instantiate(arrival);
  link.hub.messageIds.noteArrival(message, frame, link.source);
  continueTrace(link, message, frame);
  return message;
}

function hasValidId({ origin, serial, via = [] }: Frame): boolean {
  const hasVia =
    Array.isArray(via) && via.length <= MAX_RELAYS && Array.from(via).every(Number.isSafeInteger);
  return hasVia && Number.isSafeInteger(origin) && Number.isSafeInteger(serial) && serial! >= 0;
}

export function malformed(problem: string): MessengerError {
  return new MessengerError(
    'MALFORMED',
    `An envelope arrived ${problem}. Check who sends on this transport.`,
  );
}
