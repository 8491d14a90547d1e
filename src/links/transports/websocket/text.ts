// Frames as JSON text.
import { MessengerError, withCause } from '../../../core/errors.js';
import { type Format, type Frame, readable } from '../../link/frames.js';
import type { Outgoing } from './wire.js';

export const TO_PEER: Format = {
  isJson: true,
  hasTaggedValues: true,
  hasStackTraces: true,
  hasOneReader: true,
};
export const TO_UNTRUSTED_CLIENT: Format = { ...TO_PEER, hasStackTraces: false };

const MAX_BYTES_PER_UNIT = 3;

export function encode(frame: Partial<Frame>, maxBytes: number): Outgoing {
  const text = JSON.stringify(frame);
  if (!isLarger(text, maxBytes)) return { text, bytes: undefined };
  // A message matters more than its trace.
  if (frame.traceparent !== undefined)
    return encode({ ...frame, traceparent: undefined, tracestate: undefined }, maxBytes);
  throw tooLarge(`A frame of ${readable(frame.type || 'a reply')}`, maxBytes);
}

/** Undefined for other traffic, such as the application's own "ping". */
export function decode(text: string, maxBytes: number): unknown {
  const isOurs = text.startsWith('{"boo') || (/^\s*\{/.test(text) && text.includes('"boo'));
  if (!isOurs) return undefined;
  if (isLarger(text, maxBytes)) throw tooLarge('A frame that arrived', maxBytes);
  try {
    return JSON.parse(text);
  } catch (error) {
    const problem = 'A frame arrived that is not JSON. Check who sends on this socket.';
    throw withCause(new MessengerError('MALFORMED', problem), error);
  }
}

export function tooLarge(what: string, maxBytes: number): MessengerError {
  const text = `${what} takes more than ${maxBytes} bytes. Send less, or raise "maxBytes" at both ends.`;
  return new MessengerError('TOO_LARGE', text);
}

/** In UTF-8, as ws's `maxPayload` counts. */
function isLarger(text: string, maxBytes: number): boolean {
  if (text.length * MAX_BYTES_PER_UNIT <= maxBytes) return false;
  return text.length > maxBytes || new TextEncoder().encode(text).length > maxBytes;
}
