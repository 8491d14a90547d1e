// The frames that cross a link, and the checks on one that arrives. See docs/wire-format.md.
import { isObject } from '../../core/checks.js';
import type { ClassInfo } from '../../core/extension.js';
import { type Message, MessengerError } from '../../core/index.js';
import { type Limits, unpack } from '../values/unpacker.js';
import { type Fields, isRecord } from '../values/walker.js';
import type { UntrustedClient } from './abilities.js';
import { MAX_TYPE_LENGTH } from './catalog.js';
import type { LinkParts } from './link-parts.js';
import { continueTrace } from './trace-context.js';
import type { Envelope } from './transport.js';

const KINDS: readonly unknown[] = ['message', 'request', 'reply', 'failure', 'nobody'];
const MAX_RELAYS = 1000;
const MAX_CALL_LENGTH = 100;

/** Anything that crosses: an envelope of version 1, or one of version 2, which has a `kind`. */
export interface Frame extends Omit<Envelope, 'boo'> {
  readonly boo: 1 | 2;
  readonly kind?: 'message' | 'request' | 'reply' | 'failure' | 'nobody' | undefined;
  /** Set for JSON from NATS, which has no tagged values, even if it has a `$boo` key. */
  readonly isPlain?: boolean | undefined;
  /** Pairs a request with its replies. */
  readonly call?: string | undefined;
  /** On a retained message, if the link shares that state. Unchecked. */
  readonly stamp?: unknown;
  readonly turn?: unknown;
  readonly server?: unknown;
  /** The transfer list. Its values are not copied, and do not count toward `maxBytes`. */
  readonly moved?: readonly unknown[] | undefined;
}

/** The encoded frame. The first transport makes it, and the others reuse it. */
export type Encoding = Once<{ readonly text: string }>;

/** A lazy value that many links share. It also remembers a failure. */
export class Once<T extends object> {
  private value: T | undefined = undefined;
  private failure: { error: unknown } | undefined = undefined;

  get(make: () => T): T {
    if (this.failure !== undefined) throw this.failure.error;
    try {
      return (this.value ??= make());
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }
}

/** A state frame has no `boo`, so a side that shares no state ignores it as other traffic. */
export function isStateFrame(data: unknown): data is Record<string, unknown> {
  return typeof data === 'object' && data !== null && 'booState' in data;
}

/** The answer of a side that has no responder. */
export function noResponderFrame(call: string | undefined): Frame {
  return { boo: 2, kind: 'nobody', type: '', fields: {}, call };
}

export function failureFrame(fields: Frame['fields'], call?: string): Frame {
  return { boo: 2, kind: 'failure', type: '', fields, call };
}

/** What values a transport carries. */
export interface Format {
  /** Whether only the values of JSON cross as they are. Otherwise all those of version 1 do. */
  readonly isJson: boolean;
  /** Whether other values may be written as tagged values, in version 2. */
  readonly hasTaggedValues: boolean;
  readonly hasStackTraces: boolean;
  /** Whether it is a structured clone, which carries Blobs and shared memory. */
  readonly isClone?: boolean;
  /** Whether just one side reads it. Then a request from a messenger's only link needs no id. */
  readonly hasOneReader?: boolean;
  // The user's functions, so what they give is unchecked.
  readonly transfer?: ((message: never) => unknown) | undefined;
  readonly transferReply?: ((reply: unknown, request: never) => unknown) | undefined;
}

/** Whether a wire `type` is `family`, or a subclass of it. */
export function isWithin(type: string, family: string): boolean {
  return family === '' || `${type}.`.startsWith(`${family}.`);
}

/** A wire `type` with its class names unescaped. */
export function readable(type: string): string {
  return type.replace(/-([0-9a-f]{4})/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

/** The message id as a key for a Map. */
export function messageKeyOf({ origin, serial }: Frame): string {
  return `${origin} ${serial}`;
}

/** What a frame holds, checked but for the class's schema. */
export interface Arrival {
  readonly info: ClassInfo;
  readonly fields: Fields;
}

/** Checks all but the values of the fields, and trusts nothing. Undefined for other traffic. */
export function readFrame(data: unknown, untrustedClient?: UntrustedClient): Frame | undefined {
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
  link.messageIds.noteArrival(message, frame, link.source);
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
