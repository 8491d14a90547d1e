// Frames as NATS payloads, in CBOR or in JSON. docs/wire-format.md describes both.
import { isPlainObject, tryOr } from '../../../core/checks.js';
import { MessengerError, withCause } from '../../../core/errors.js';
import type { Format, Frame } from '../../link/frames.js';
import { checkValue, decodeCbor, encodeCbor, isCborArray } from './cbor.js';
import type { NatsMessage, Outgoing } from './client.js';
import { readTraceHeaders } from './trace-headers.js';

export const CBOR: Format = { isJson: false, hasTaggedValues: true, hasStackTraces: false };
export const JSON_FORMAT: Format = { isJson: true, hasTaggedValues: false, hasStackTraces: false };

/** Holds what CBOR has beside the fields, since a JSON payload is the fields alone. */
const SENDER_HEADER = 'Boo-Sender';
// As NATS's own services mark an error.
const ERROR_HEADER = 'Nats-Service-Error';
const ERROR_CODE_HEADER = 'Nats-Service-Error-Code';
const NO_RESPONDER_CODE = '503';

// It drops a byte order mark, and refuses invalid UTF-8 instead of repairing it.
const decoder = new TextDecoder('utf-8', { fatal: true });
const encoder = new TextEncoder();

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export type Payload = Pick<Outgoing, 'data' | 'headers'>;

/** A payload that has been decoded, but not checked. */
export interface Decoded {
  /** It lacks `type` and `call`, which are in the subjects. */
  readonly frame: Record<string, unknown>;
  readonly format: Format;
  /** The server echoes to the publisher's connection, which other links may share. */
  readonly isOwn: boolean;
  /** A subscription to `app.>` also gets what is sent under the prefix `app.test`. */
  readonly isForOtherPrefix: boolean;
}

/** The encoding of one link. */
export class Codec {
  private readonly from = Math.random();
  private readonly prefixParts: number;

  constructor(
    prefix: string,
    private readonly maxBytes: number,
  ) {
    this.prefixParts = prefix.split('.').length;
  }

  encode(frame: Frame, format: Format): Payload {
    const what = frame.type || 'A reply';
    if (!format.isJson) checkValue(frame.fields, what);
    const payload = format.isJson ? this.toJson(frame) : { data: this.toCbor(frame) };
    this.checkSize(payload.data, what);
    return payload;
  }

  /** `expected` says what a JSON payload is, which cannot say so itself. */
  decode(message: NatsMessage, expected: 'message' | 'request' | 'reply'): Decoded {
    this.checkSize(message.data, message.subject);
    try {
      const decoded = isCborArray(message.data)
        ? this.fromCbor(message.data)
        : this.fromJson(message, expected);
      if (expected !== 'reply') Object.assign(decoded.frame, readTraceHeaders(message));
      return decoded;
    } catch (error) {
      if (error instanceof MessengerError) throw error;
      const text = `The message on ${message.subject} is not an envelope, or a JSON object: ${(error as Error).message} Check its sender, and keep other traffic off this prefix.`;
      throw withCause(new MessengerError('MALFORMED', text), error);
    }
  }

  private toCbor({ boo, fields, origin, serial, via, kind }: Frame): Uint8Array {
    const items = [boo, this.from, fields, this.prefixParts, origin, serial];
    return encodeCbor(via === undefined && kind === undefined ? items : [...items, via, kind]);
  }

  private fromCbor(data: Uint8Array): Decoded {
    const [boo, from, fields, prefixParts, origin, serial, via, kind] = decodeCbor(data);
    const frame = { boo, kind, type: undefined, fields, origin, serial, via };
    return this.decoded(frame, CBOR, from, prefixParts);
  }

  private toJson({ kind, fields, origin, serial, via = [] }: Frame): Payload {
    if (kind === 'reply') return { data: encodeJson(fields['value']) };
    const data = encodeJson(fields);
    if (kind === 'nobody')
      return {
        data,
        headers: { [ERROR_HEADER]: 'No responder', [ERROR_CODE_HEADER]: NO_RESPONDER_CODE },
      };
    if (kind === 'failure') {
      // A line break would end the header. The payload has the whole text.
      const text = String(fields['message'])
        .replace(/[^ -~]/g, ' ')
        .slice(0, 200)
        .trim();
      return { data, headers: { [ERROR_HEADER]: text || 'Error', [ERROR_CODE_HEADER]: '500' } };
    }
    return {
      data,
      headers: { [SENDER_HEADER]: [this.from, this.prefixParts, origin, serial, ...via].join(' ') },
    };
  }

  private fromJson(message: NatsMessage, expected: 'message' | 'request' | 'reply'): Decoded {
    if (expected === 'reply') return this.decoded(replyInJson(message), JSON_FORMAT);
    const fields = decodeJson(message.data);
    if (!isPlainObject(fields)) throw new Error('It is neither.');
    const sender = message.headers?.get(SENDER_HEADER);
    const [from, prefixParts, origin, serial, ...via] = sender ? sender.split(' ').map(Number) : [];
    const version = expected === 'message' ? { boo: 1 } : { boo: 2, kind: expected, isPlain: true };
    return this.decoded(
      { ...version, fields, origin, serial, via },
      JSON_FORMAT,
      from,
      prefixParts,
    );
  }

  private decoded(
    frame: Decoded['frame'],
    format: Format,
    from?: unknown,
    prefixParts?: unknown,
  ): Decoded {
    const isForOtherPrefix = typeof prefixParts === 'number' && prefixParts !== this.prefixParts;
    return { frame, format, isOwn: from === this.from, isForOtherPrefix };
  }

  private checkSize({ length }: Uint8Array, what: string): void {
    if (length <= this.maxBytes) return;
    throw new MessengerError(
      'TOO_LARGE',
      `A message of ${what} takes ${length} bytes, more than ${this.maxBytes}. Send less, or raise "maxBytes".`,
    );
  }
}

function replyInJson({ data, headers }: NatsMessage): Decoded['frame'] {
  const problem = headers?.get(ERROR_HEADER);
  const isNobody =
    headers?.code === Number(NO_RESPONDER_CODE) ||
    (problem === 'No responder' && headers?.get(ERROR_CODE_HEADER) === NO_RESPONDER_CODE);
  if (isNobody) return { boo: 2, kind: 'nobody', fields: {} };
  if (!problem)
    return { boo: 2, kind: 'reply', isPlain: true, fields: { value: decodeJson(data) } };
  return {
    boo: 2,
    kind: 'failure',
    isPlain: true,
    fields: { name: 'Error', message: problem, ...detailsIn(data) },
  };
}

/** Another service's error may have any payload, and its header says enough. */
function detailsIn(data: Uint8Array): object {
  const details = tryOr(undefined, () => decodeJson(data));
  return isPlainObject(details) && typeof details['message'] === 'string' ? details : {};
}

function encodeJson(value: unknown): Uint8Array {
  return encoder.encode(JSON.stringify(value) ?? '');
}

/** No bytes at all stand for undefined. */
function decodeJson(bytes: Uint8Array): unknown {
  if (bytes.length === 0) return undefined;
  const text = decoder.decode(bytes);
  const value: unknown = JSON.parse(text);
  if (/\d{16}/.test(text)) text.match(STRING_OR_NUMBER)!.forEach(checkExact);
  return value;
}

/** Other languages write 64-bit ids, which `JSON.parse` would quietly round. */
function checkExact(token: string): void {
  if (!/^-?\d{16,}$/.test(token)) return;
  const number = Number(token);
  if (String(number) === token || (Number.isFinite(number) && BigInt(number) === BigInt(token)))
    return;
  throw new Error(`The number ${token.slice(0, 40)} would be rounded, so send it as text.`);
}
